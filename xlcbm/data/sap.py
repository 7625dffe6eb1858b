"""SAP PM's titles for orders and notifications, and what each says in plain English.

Each line has a field's long and short labels in English, German, French, Spanish, Portuguese and Italian, and its
technical name; in lower case, and without accents, punctuation or words such as de and la.
"""

import re
from collections.abc import Sequence

from xlcbm.data.titles import words

_FEWEST = 3
"""So many titles must be SAP's, since words such as Nota or Centro mean other things elsewhere."""
_SMALL_WORDS = re.compile(r"\b(of|the|des|der|de|du|d|l|la|le|del|el|da|do|di|della|dell|para)\b")

_FIELDS = {
    "Order": r"order|auftrag|ordre|orden|ordem|ordine|aufnr",
    "Notification": r"notification|notifictn|meldung|avis|aviso|nota|avviso|qmnum",
    "Order type": r"order type|auftragsart|type ordre|clase orden|cl orden|tipo ordem|tipo ord(ine)?|auart",
    "Notification type": (
        r"notif\w* type|meldungsart|type avis|clase aviso|cl aviso|tipo nota|tipo avviso|tp avv|qmart"
    ),
    "Activity class": (
        r"maint ?activ\w* ?type|ih leistungsart|type (travail|activite)( pm)?|cl(ase)? actividad( pm)?"
        r"|t(ipo|p) ativ\w*( pm| manut\w*)?|t(ipo|p) attiv\w*( pm| manut\w*)?|ilart"
    ),
    "Equipment": r"equipment|equipement|equipo|equipamento|apparecchiatura|equnr",
    "Functional location": (
        r"func(t|tional)? loc\w*|techn(ischer)? platz|poste techn?(ique)?|ubic\w* tecn\w*|loc(al)? instal\w*"
        r"|sede tecn\w*|tplnr"
    ),
    "Malfunction start date": (
        r"malfunct\w* start( date)?|start malfunct\w*( date)?|storungsbeginn( datum)?|(date )?debut panne( date)?"
        r"|(fecha )?inicio averia( fecha)?|(data )?inicio avaria( data)?|(data )?inizio guasto( data)?|ausvn"
    ),
    "Malfunction end date": (
        r"malfunct\w* end( date)?|end malfunct\w*( date)?|storungsende( datum)?|(date )?fin panne( date)?"
        r"|(fecha )?fin averia( fecha)?|(data )?fim avaria( data)?|(data )?fine guasto( data)?|ausbs"
    ),
    "Actual finish date": (
        r"actual( order)? (finish|end)( date)?|ist ?end(e|termin)( auftrag)?|(date )?fin reel(le)?( ordre)?"
        r"|(fecha )?(real fin|fin( ejecucion)? real)( orden)?|(data )?(fim real|real fim)( ordem)?"
        r"|(data )?fine eff\w*( ordine)?|getri"
    ),
    "Actual start date": (
        r"actual start( date)?|ist ?start(termin)?|(date )?debut reel(le)?|(fecha|data )? ?inicio real"
        r"|(data )?inizio eff\w*|gstri"
    ),
    "Reference date": r"reference date|bezugsdatum|date reference|(fecha|data|dt) referencia|data rif\w*|addat",
    "Basic start date": (
        r"bas(ic)? start( date)?|eckstart(termin)?|(date )?debut (planifiee?|base|plus tot)|(fecha )?inic(io)? extr\w*"
        r"|data base inicio|inicio base|(data )?in(izio)? (card\w*|base)|gstrp"
    ),
    "Basic finish date": (
        r"bas(ic)? fin(ish)?( date)?|eckend(e|termin)|(date )?fin (planifiee?|base|plus tard)|(fecha )?fin extr\w*"
        r"|data base fim|fim base|(data )?fine (c|card\w*|base)|gltrp"
    ),
    "Notification date": r"notif\w* date|meldungsdatum|date avis|fecha aviso|data nota|data avviso|qmdat",
    "Created on": (
        r"created on|entered on|angelegt am|erfassungsdatum|erfasst am|cree|date (creation|saisie)|creado"
        r"|fecha (creacion|entrada)|criado em|data (criacao|entrada|creazione|cr|acq\w*)|creato il|erdat"
    ),
    "Changed on": (
        r"changed on|geandert am|anderungsdatum|modifie|date modification|modificado( em)?|fecha modif\w*"
        r"|data mod\w*( anagr ordine)?|mod il|aedat"
    ),
    "Due date": (
        r"required (start|end)|gew\w* (beginn|ende)|(debut|fin) souhaitee?|(inicio|fin) deseado|inicio desejado"
        r"|conclusao desejada|(inizio|fine) richiest[oa]|strmn|ltrmn"
    ),
    "System status": r"system ?status|statut systeme|status sistema|stato sistema|st sist|sttxt",
    "User status": r"user status|anwenderstatus|statut util\w*|status usuario|stato utente|st utente|ustxt",
    "Description": (
        r"description|short text|kurztext|beschreibung|designation|texte? (court|breve?)|texto breve|descripcion"
        r"|descricao|descr(izione)?|te?sto br(eve)?|ktext|qmtxt"
    ),
    "Object name": (
        r"(description|bezeichnung|bez|designation|denominacion|denominacao|denom|definizione|descrizione) .*"
        r"(obje\w+|oggetto|loc\w*|platz\w*|poste|ubic\w*|sede|equi\w*).*|objektbezeichnung|bezeichnung tp|eqktx|pltxt"
    ),
    "Breakdown": r"breakdown|ausfall|arret( machine)?|panne|parada|guasto|fermo|msaus",
    "Downtime": (r"breakdown dur\w*|ausfall(dauer|zeit)|dur\w* (panne|arret|parada|guasto|fermo)( \w+)?|auszt"),
    "Actual work": r"actual work|istarbeit( sum\w*)?|travail reel|trabajo real|trabalho real|lavoro eff\w*|ismnw",
    "Costs": (
        r"(total|tot) ?(act|actual|plnnd|planned) ?costs|gesamtkosten.*|(ist|plan)kosten.*|total couts.*|couts? .*"
        r"|tota?l? general.*|suma costes.*|(costes|custos|costi) tot.*"
    ),
    "Work centre": (
        r"m(ai)?n (work|wk) ?(ctr|center|centre)|verantw\w* arb\w*( ?pl\w*)?|arbeitsplatz|poste trav\w*( \w+)?"
        r"|centrab( \w+)?"
        r"|(pto|puesto) (tbjo|trabajo)( \w+)?|cen(tro)? (trab|lav)\w*( \w+)?|arbpl|gewrk"
    ),
    "Planner group": (
        r"planner group|planergruppe|groupe gestionnaires?|gr(upo|p)? planif\w*|gr(upo|p)? (planej\w*|plnj)( pm)?"
        r"|gruppo (resp )?pian\w*|ingrp"
    ),
    "Plant": r"(maint ?)?plant|(standort)?werk|division|centro( emplazamiento| localizacao)?|divisione|swerk|werks",
    "Planning group": (
        r"planning plant|planungswerk|division planif\w*|centro planif\w*|centro planej\w*|divisione pian\w*|iwerk"
    ),
    "Cost centre": r"cost cent(er|re)|kostenstelle|centre couts?|centro (coste|custo|costo)|kostl",
    "Priority": r"(te[xs]t[eo]? )?priori(ty|tat|te|dad|dade|ta)(s? ?text)?|priok",
    "Maintenance plan key": (
        r"maint\w* ?plan|wartungsplan|plan entretien|plan mant\w*( \w+)?|plano manut\w*|piano manut\w*|warpl"
    ),
    "Entered by": (
        r"(created|entered|changed|reported) by|angelegt von|erfasser|meldender|(cree|saisi) par|auteur( avis)?"
        r"|(creado|criado|modificado) por|autor( aviso)?|notificador|creato|autore( avviso)?|ernam|qmnam"
    ),
    "Sort key": r"sort field|sortierfeld|zone tri|campo (clasif\w*|ordenacao|class\w*)|eqfnr",
    "ABC class": r"abc (indic\w*|kennz\w*)|(code|codigo|codice|indicador) abc|abckz",
    "Revision key": r"revision|revisao|revisione|revnr",
    "Area": r"location|standort|localisation|emplazamiento|localizacao|ubicazione|plant section|betriebsbereich|stort",
    "Assembly": r"assembly|baugruppe|sous ensemble|conjunto|assieme|bautl",
    "Material": r"material|article|materiale|matnr",
}


def topics(titles: Sequence[str]) -> list[str]:
    """What each title says: in English if this is the header of an SAP list, and else as it stands."""
    if len(titles) > 500:
        return list(titles)
    fields = [_field(title) for title in titles]
    found = set(fields)
    is_sap = len(found - {None}) >= _FEWEST and found & {"Order", "Notification", "Order type", "Notification type"}
    if not is_sap:
        return list(titles)
    # Other systems call the machine's place a Location.
    placed = found & {"Equipment", "Functional location"}
    return [title if not f or (f == "Area" and not placed) else f for f, title in zip(fields, titles, strict=True)]


def _field(title: str) -> str | None:
    plain = " ".join(_SMALL_WORDS.sub(" ", words(title)).split())
    return next((field for field, labels in _FIELDS.items() if re.fullmatch(labels, plain)), None)
