"""One synthetic history, under SAP PM's titles in each language."""

import pytest

from tests.data.test_work_orders import BELTS, LIVES, UNTIL, later, pairs

ORDERS = [
    "Order|Order Type|Equipment|Functional Location|Actual finish|Basic start date|Created on|System status"
    "|Main work center|Priority|Total act.costs|Actual work|Description of technical object",
    "Auftrag|Auftragsart|Equipment|Techn. Platz|Istende|Eckstarttermin|Erfassungsdatum|Systemstatus"
    "|Verantw.ArbPl.|Priorität|Gesamtkosten Ist|Istarbeit|Bezeichnung des technischen Objekts",
    "Ordre|Type d'ordre|Équipement|Poste technique|Fin réelle|Date de début planifiée|Date de création|Statut système"
    "|Poste travail princ.|Priorité|Total coûts réels|Travail réel|Désignation de l'objet technique",
    "Orden|Clase de orden|Equipo|Ubicación técnica|Fecha real de fin de la orden|Fecha de inicio extrema|Creado el"
    "|Status del sistema|Pto.tbjo.responsable|Prioridad|Total general (real)|Trabajo real"
    "|Denominación de objeto técnico",
    "Ordem|Tipo de ordem|Equipamento|Local de instalação|Fim real|Data-base do início|Data de entrada|Status do sistema"
    "|Centro trab.respons.|Prioridade|Custos tot.reais|Trabalho real|Denominação do objeto técnico",
    "Ordine|Tipo di ordine|Equipment|Sede tecnica|Data fine eff.|Data inizio cardine|Data acq.|Stato sistema"
    "|Centro lavoro resp.|Priorità|Costi tot. effettivi|Lavoro effettivo|Definizione oggetto tecnico",
]
NOTIFICATIONS = [
    "Notification|Notification type|Functional Loc.|Malfunction start|Notif.date|Breakdown dur.|Breakdown|Reported by",
    "Meldung|Meldungsart|Technischer Platz|Störungsbeginn|Meldungsdatum|Ausfalldauer|Ausfall|Meldender",
    "Avis|Type d'avis|Poste technique|Début de la panne|Date de l'avis|Durée de la panne|Arrêt|Créé par",
    "Aviso|Clase de aviso|Ubicac.técnica|Inicio de avería|Fecha de aviso|Duración de parada|Parada|Autor del aviso",
    "Nota|Tipo de nota|Local de instalação|Início avaria|Data da nota|Duração da parada|Parada|Notificador",
    "Avviso|Tp.avv.|Sede tecn.|Inizio guasto|Data avviso|Durata fermo|Fermo|Creato da",
]
NOT_BEGUN = ["CRTD MANC", "EROF", "CRÉÉ", "ABIE", "ABER", "APER"]


def day(number):
    return later(number, "%d.%m.%Y")


def order(n, asset, when, failed, status="TECO"):
    kind, place = "PM01" if failed else "PM02", f"A-L{int(asset[-1]) % 2}"
    dates = [day(when), day(when - n % 20), day(when - n % 40)]
    return [4000 + n, kind, f"1000{asset[-1]}", place, *dates, status, f"MEC{n % 3}", n % 3 + 1, 90 + n, n % 9, "Fan"]


@pytest.mark.parametrize(("titles", "not_begun"), list(zip(ORDERS, NOT_BEGUN, strict=True)), ids=lambda text: text[:7])
def test_orders(lives, titles, not_begun):
    rows = [order(n, asset, when, failed) for n, (asset, _, when, failed) in enumerate(BELTS)]
    assert (
        pairs(lives([titles.split("|"), *rows, order(99, "M-1", 700, True, not_begun)], until=UNTIL)) == LIVES["Belt"]
    )


@pytest.mark.parametrize("titles", NOTIFICATIONS, ids=lambda text: text[:7])
def test_notifications(lives, titles):
    rows = [
        [
            9000 + n,
            "Z2" if failed else "Z1",
            asset,
            day(when),
            day(when + n % 5),
            7 * n * failed,
            "X" * failed,
            f"U{n % 5}",
        ]
        for n, (asset, _, when, failed) in enumerate(BELTS)
    ]
    assert pairs(lives([titles.split("|"), *rows], until=UNTIL, failure_flag="Z2")) == LIVES["Belt"]


def test_the_location_names_the_machine_where_the_equipment_is_blank(lives):
    rows = [[n, "PM01" if failed else "PM02", "", asset, day(when)] for n, (asset, _, when, failed) in enumerate(BELTS)]
    titles = ["Ordem", "Tipo de ordem", "Equipamento", "Local de instalação", "Data-base do início"]
    assert pairs(lives([titles, *rows], until=UNTIL)) == LIVES["Belt"]
