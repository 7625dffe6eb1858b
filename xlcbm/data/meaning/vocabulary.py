"""Words that are evidence of what a column holds, in lower case and without accents. None decides by itself."""

from xlcbm.data.titles import TIME_WORDS

LIFE = (
    r"ages?|life|lives|lifetimes?|lifespan|m?t[tb]f|tsn|tso|tsi|runtime|uptime|alter|lebensdauer|standzeit|laufzeit"
    r"|between failures|leeftijd|levensduur|standtijd|duree de vie|vida|edad|idade|eta"
)
SPAN = (
    rf"times?|duration|distance|\w*zeit|\w*dauer|\w*tijd|temps|duree|tiempo|tempo|durata|kh|khrs?|k(hours|cycles)"
    rf"|{TIME_WORDS}"
)
METER = (
    r"\w*meter(?<!kilometer)(?<!diameter)(?<!parameter)|meters|meterreading|odo|smu|smr|hmr|counter|cumulative|hobbs"
    r"|\w*zahler\w*|\w*teller\w*|\w*stand(?<!zustand)(?<!toestand)(?<!abstand)(?<!afstand)|compteur|contador|h?orometro"
    r"|horimetro|contaore|reading|recdv|readg"
)
DATE = r"\w*date(?<!update)|dates|\w*datum|fecha|data|dato|timestamp|datetime|zeitstempel|horodatage|when"
ASSET = (
    r"equipment|equip|equnr|asset|machine|vehicle|truck|unit|engine|compressor|pump|turbine|aircraft|device|tag|serial"
    r"|maschine|anlage|gerat|fahrzeug|installatie|voertuig|equipement|engin|maquina|equipo|equipamento|macchina|maskin"
)
PART = (
    r"parts?|components?|comp|material|matnr|items?|spare|spares|assembly|\w*teil|komponente|artikel|onderdeel|piece"
    r"|composant|organe|pieza|peca|repuesto|componente|pezzo|ricambio"
)
SITE = r"site|siteid|plant|werks?|standort|vestiging|usine|planta|customer|kunde|klant|client|cliente|depot"
POSITION = r"position|pos|side|slot|axle|wheel|cylinder|einbauort|seite|positie|posicion"
NUMBER = r"id|ids|no|\w*nr|num|number|\w*nummer|\w*numero|(bar|post|zip)?code|key|ref|s ?n|index|idx|row|seq|unnamed"
ORDER = r"order|wo|wonum|aufnr|qmnum|notification|ticket|\w*auftrag|werkorder|ordre|orden|ordem|ordine|invoice"
IDENTIFIER = rf"({ASSET}|{PART}|{ORDER})(id|no|nr|num)?|{NUMBER}|{SITE}|batch|lot|specimen|sample|name|zip|phone"
DESCRIPTOR = (
    rf"{IDENTIFIER}|{POSITION}|model|make|brand|manufacturer|supplier|vendor|oem|group|class|family|fleet|line|area"
    r"|location|loc|region|country|city|org|owner|operator|technician|mechanic|crew|team|shift|center|centre|by|who"
    r"|department|priori[td]\w*|size|version|variant|design|grade|colou?r|environment|duty|application|treatment|sex|gender"
    r"|hersteller|lieferant|modell|linie|ort|techniker|monteur|leverancier|merk|locatie|fournisseur|modele"
    r"|proveedor|modelo|fabricante|currency|uom|tplnr|arbpl|lead|supervisor|planner|lubricant|fuel|coating"
    r"|trade|craft|dept|rig|bench|trial|\w*ctr|abc"
)
"""What a record is about, as against how it ended."""
REMARK = r"description|notes?|comments?|remarks?|text|beschreibung|bemerkung|omschrijving|descripcion"
MONEY = (
    r"\w*costs?|price|amount|spend|fees?|expenses?|eur|euros?|usd|gbp|\w*kosten"
    r"|preis|prijs|couts?|prix|coste|costo|custo|precio"
)
WORK_TIME = (
    r"lead|leadtime|m?ttr|(?<!since )(?<!between )(?<!last )repairs?|repairtime|downtime|down|outage|stoppage|labou?r"
    r"|man|manhours|wrench|actual work|work(?! order)|actlabhrs|estdur|wait\w*|delay|delivery|shipping|transit|travel"
    r"|fix|workshop|to (replace|restore|service)|response|turnaround|setup|idle|shelf|storage|warranty|per (day|week"
    r"|month|year|shift)|liefer\w+|reparatur\w*"
    r"|stillstand\w*|wartezeit|arbeits\w+|levertijd|reparatie\w*|stilstand\w*|delai|reparation|arret|plazo|entrega"
    r"|reparacion|riparazione|consegna|\w*labou?r\w*|\w*labh(ou)?rs?|(man|work|reg|ot|est|craft)h(ou)?rs?|effort|aufwand"
    r"|mannstunden|manuren|(horas?|heures?|ore) (hombre|homem|homme|uomo)"
    r"|m(ain|ano|ao) d[e ]+(oeuvre|œuvre|obra)|manodopera"
)
JOB_TIME = (
    r"(servic\w+|maint\w*|replacement|change\w*|install\w*|fitting|job|task|technician|crew|restor\w+|recovery|supply"
    rf"|logistics?|procure\w*|order\w*|approval|admin\w*|handling) ({SPAN})|({SPAN}) (booked|spent|billed|charged"
    r"|worked|on order|to (source|order|supply|deliver|procure|install))|wartungs\w+|montage(zeit|dauer)"
)
"""The time that a job took, if its numbers are small; a service time of 6,000 hours is an age."""
PLANNED_TIME = (
    r"amorti\w+|ammortamento|deprecia\w+|abschreib\w+|afschrijv\w+|afa|write off|payback|lease|contract"
    r"|(design|rated|nominal|expected|target|planned|budget\w*|economic|book|recommended|remaining)"
    r"( \w+)? (life\w*|mtbf)"
    r"|life expectancy|(pm|service|maintenance|inspection|replacement|change) (interval|frequency|period)|soll\w+"
)
PERIOD = r"period\w*|interval\w*|term|useful life|nutzungsdauer|vida util|vita utile"
"""Such a time was laid down beforehand too, if it has few values."""
DURATION = r"duration|dauer|duur|duree|duracion|duracao|durata"
QUANTITY = r"temp|temperatur\w*|volt\w*|load|pressure|speed|rpm|stress|weight|diameter|power|humidity|qty|quantity"
REASON = (
    r"reasons?|causes?|why|mode|result|finding|disposition|condition|action|removal|verdict|ending|ended|\w*grund"
    r"|\w*ursache"
    r"|befund|ergebnis|zustand|reden|oorzaak|toestand|motif|raison|etat|statut|motivo|causa|estado|stato|esito|orsak"
)
KIND = (
    r"((order|work|wo|job|maintenance|maint|activity|notification|notifictn|event|task|service) ?)?(type|kind|category)"
    r"( of \w+)?|job|work|activity|maintenance|auart|qmart|ilart|\w*sart|art|typ|soort|werksoort|type d \w+"
    r"|tipo( de \w+)?"
    r"|intervention"
)

FAILURE = (
    r"fail\w*|broke\w*|break\w*|dead|death|died|fault\w*|defe[ck]t\w*|correcti\w+|korrektiv\w*|reactive|emergency"
    r"|malfunction\w*|repair|worn out|wear ?out|burn\w+|seiz\w+|crack\w*|leak\w*|ruptur\w+|fractur\w+|snapped|blown"
    r"|torn|call ?out"
    r"|damag\w+|ausfall\w*|ausgefallen|\w*storung\w*|kaputt?|\w*bruch|gebrochen|verschlissen|\w*schaden|reparatur"
    r"|instandsetzung|storing|kapot|gefaald|uitval|versleten|reparatie|pannes?|defaill\w+|casse\w*|curati\w+|depannage"
    r"|fall[ao]\w*|averia\w*|rot[ao]|rotura|falh\w+|quebra\w*|corretiv\w+|guasto|rottura|correttiv\w+|haveri|awaria"
    r"|отказ"
)
SUSPENSION = (
    r"suspen\w+|surviv\w+|censor\w*|censur\w+|[zc]ensiert|gecensureerd|running|working|operating|operational|alive|ok"
    r"|in (service|use|operation|betrieb|bedrijf|servicio|uso|funzione)|en (service|servicio|marche|uso)"
    r"|still (?!fail)\w+"
    r"|preven[tc]\w+|praventiv\w*|predictive|proactive|planned|scheduled|routine|periodic|overhaul\w*|upgrade\w*"
    r"|retired"
    r"|sold|precaution\w*|opportunistic|(condition|time) based|on schedule|end of (test|study)|intact|intakt|healthy"
    r"|serviceable|usable"
    r"|run ?out"
    r"|vorbeugend\w*|geplant\w*|planma(ss)ig\w*|uberholung|revisi\w+|lauft|gepland\w*|draait|planifi\w+|program+[ae]\w*"
    r"|systematique|funciona\w*|fonctionn\w+|planerad|forebyggande"
)
FAINT_FAILURE = r"worn|wear|event|verschleiss|slijtage|usure|use|desgaste|bad|down"
SERVICE = r"service|maint|maintenance|wartung|onderhoud|entretien|mantenimiento|manutenzione|manutencao"
FAINT_SUSPENSION = rf"{SERVICE}|good|pass|passed|active|install\w*|commission\w*|new|einbau"
"""The faint words count only where no other does: corrective maintenance is a failure."""
NO_REPLACEMENT = (
    r"reading|meter|odometer|inspe[ck]\w+|insp|check\w*|measure\w*|survey|lub\w*|greas\w+|clean\w*|calib\w+|cal"
    r"|adjust\w*|\w*ablesung|zahlerstand|prufung|kontrolle|reinigung|schmierung|\w*stand(?<!stillstand)(?<!stilstand)"
    r"|\w*opname|controle|releve|lectura|leitura|lettura|ispezione|inspecao"
)
PREVENTIVE = (
    r"pm|ppm|prev|preven[tc]\w+|praventiv\w*|planned|scheduled|routine|periodic|overhaul\w*|time based|on schedule"
    r"|vorbeugend\w*|geplant\w*|planmassig\w*|gepland\w*|planifi\w+|program+[ae]\w*|systematique"
)
INTERVAL = r"^i$|interval\w*"
CENSORED = r"s|c|sus|susp|suspen\w+|cens\w*|zensiert|gecensureerd|right|rc"
"""Suspensions that do not say whether the unit is still in service."""
TAKEN_OUT = (
    r"remov\w+|replac\w+|chang\w+|swap\w*|pulled|scrap\w*|retired|sold|withdrawn|decommission\w*|stopped|ended"
    r"|end of \w+|terminated|out of service|taken (out|off)|pm|preven[tc]\w+|praventiv\w*|planned|scheduled|overhaul\w*"
    r"|ausgebaut|\w*getauscht|ersetzt|\w*gewechselt|vorbeugend\w*|geplant\w*|vervangen|verwijderd|remplac\w+|depose\w*"
    r"|retir\w+|reemplaz\w+|sustitu\w+|substitu\w+|cambiad[oa]|trocad[oa]|sostitu\w+|rimoss[oa]"
)
SOUND = r"run|runs|on|live|current|ongoing|fitted|normal|caution|warning|watch|alert|alarm|critical|monitor\w*|aktiv"
"""What a reading's status may say of a unit that is still in service."""
NOT = r"not|no|non|never|without|nicht|keine?|ohne|geen|niet|pas|sans|sin|sem|nao|senza"

INSTALLED = (
    r"install\w*|instal\w+|fit|fitted|fitting|fitment|mount\w*|commission\w*|(in|into) service|\w*einbau\w*|eingebaut"
    r"|inbetrieb\w*|mont(age|aje|aggio|agem|e|ado|ar)|new|ge(monteerd|plaatst|installeerd)|inbouw\w*|plaatsing|pose"
    r"|mise"
    r"|(last|previous) (overhaul|replacement|change)"
)
NEXT_PM = (
    r"(next|upcoming|nachste\w*|volgende?|prochaine?|proxim[ao]|prossim[ao])( \w+)? ?(pm|service|maint\w*|visit\w*"
    r"|overhaul|shutdown|stop|\w*wartung\w*|onderhoud\w*|beurt|entretien|mantenimiento|manuten\w+|revisi\w+|due)"
    r"|(pm|service|maint\w*|visit) (due|date|next)|nextpm\w*|wartungstermin"
)
REMOVED = (
    r"remov\w+|replac\w+|fail\w*|dismount\w*|chang\w+|scrap\w*|retire\w*|pulled|\w*ausbau\w*|ausgebaut|ausfall\w*"
    r"|(de|des|s)mont\w+|gedemonteerd|verwijder\w+|vervang\w+|uitbouw\w*|depose|retir\w+|rimo\w+|panne|fall[ao]|off|out"
)
START = r"start\w*|begin\w*|from|initial|von|anfang|van|debut|inicio|inizio|desde"
END = r"end\w*|stop|finish\w*|final|to|until|bis|eind\w*|tot|fin|fine|hasta"
LAST_GOOD = (
    r"(?<!since )(last|previous|prior|zuletzt|letzte\w*|laatste?|dernier\w*|ultim[ao])( \w+)? (seen|ok|good|known"
    r"|working"
    r"|inspe\w+|check\w*|pass\w*|intact|intakt|gesehen|prufung|kontrolle|goed\w*|controle|bon|vu|alive|test|visit"
    r"|in ordnung)"
    r"|(ok|good|working|intact|passed) (at|until)|lower|left(?! trunc)|xl|untere\w*|ondergrens|inferieure?|inferior"
)
FOUND_FAILED = (
    r"found|discover\w+|detect\w+|first (seen|bad|fail\w*)|failed (by|before)|upper|right|xr|gefunden|festgestellt"
    r"|entdeckt|vorgefunden|obere\w*|gevonden|aangetroffen|bovengrens|constat\w+|trouve\w*|encontrad\w+|superieure?"
    r"|superior"
)
