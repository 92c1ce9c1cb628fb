"""What words suggest, in English, Spanish, Portuguese, French, German, Dutch and Italian.

Words have no accents here, and one may have several meanings. No city has its own entry.
"""

import re

_EDITED = (
    "update updated upd updt modified modify mod edited edit changed change revised amended load "
    "loaded upload uploaded export exported extract extracted refresh refreshed published posted "
    "processed imported inserted sync synced scraped db etl asof version coded "
    "actualizacion actualizado modificacion carga corte atualizacao alteracao emitido emissao "
    "maj modification modifie publication aktualisiert geandert anderung gewijzigd mutatie "
    "aggiornamento modifica"
)
_CLOSED = (
    "closed close closing closure clsd closng cleared clear clearance clr completed complete "
    "completion resolved resolution approved approval arrest arrested disposition dispo status "
    "outcome court hearing recovered recovery released release booked booking submission submitted "
    "assigned archived death died expiry cierre cerrado encerramento fechamento conclusao cloture "
    "fermeture abschluss erledigt afgesloten afsluiting afhandeling chiusura"
)
_CREATED = (
    "entered entry created create creation added logged recorded registration creacion captura "
    "criacao cadastro saisie angelegt erfasst erfassung aangemaakt invoer creazione inserimento"
)
_BORN = "birth dob born nacimiento nascimento naissance geburt geboorte nascita"
_CALLED = (
    "call calls cfs cad received receipt receive recv recd rcvd rcv queued queue pickup answered "
    "alarm service response llamada recepcion recibido chamada recebimento appel reception anruf "
    "notruf eingang oproep ontvangst chiamata ricezione"
)
_SENT = "dispatch dispatched disp enroute despacho envoi alarmierung invio"
_ARRIVED = (
    "arrived arrive arrival arrivd arv scene onscene attended attendance llegada arribo chegada "
    "arrivee ankunft eintreffen aankomst arrivo"
)

MEANINGS = {
    "date": "date dates dat dt dte datum fecha fec datetime timestamp stamp ts dttm when",
    "time": "time times tm tme tim clock hhmm tod zeit uhrzeit tatzeit hora horario horaria heure "
    "tijd tijdstip ora orario franja",
    "hour": "hour hours hr hrs hh stunde uur",
    "minute": "minute minutes mins minuto minutos minuut minuti",
    "year": "year yr yyyy ano ao anio anyo annee jahr jaar anno",
    "month": "month mon mm mth mnth mes mois monat maand mese",
    "day": "day dd dia jour tag dag giorno",
    "week": "week weekday dow wday semana semaine woche wochentag weekdag settimana",
    "utc": "utc gmt zulu",
    "local": "local locale lokal",
    "start": "start started starting strt stt from fr frm begin beginning began beg first earliest "
    "early min after 1 secure secured seen inicio inicial iniciado desde debut anfang beginn von "
    "vanaf van inizio dal dalle",
    "end": "end ended ending to thru through until till last latest late max before finish stop "
    "poss possible 2 found fnd discovered discovery fin final hasta termino fim ate ende bis eind "
    "einde tot fine alle",
    "occurred": "occur occurs occurred occured occurrence occurence occurance occurrance occ occr "
    "occu occd ocurred committed happened stolen hecho hechos ocurrencia suceso ocorrencia "
    "ocorrido fato fait faits commission survenance tat tatzeit pleeg gepleegd feit fatto "
    "accadimento commesso",
    "incident": "incident incidents incidnt inc inci incid event evt evnt incidente evento "
    "evenement ereignis vorfall voorval accident crash collision shooting",
    "case": "case complaint cmplnt ccn dr file rms cr occurrence caso carpeta expediente folio "
    "denuncia boletim bo ocorrencia dossier affaire fall vorgang aktenzeichen zaak fascicolo",
    "report": "report reported reporting rpt rptd rep rept reprt notified notification filed "
    "opened reporte reportado denuncia registro apertura comunicacao elaboracao abertura "
    "signalement declaration plainte anzeige meldung melde gemeldet aangifte melding registratie "
    "kennisname segnalazione",
    "edited": _EDITED,
    "closed": _CLOSED,
    "created": _CREATED,
    "born": _BORN,
    "clerical": f"{_EDITED} {_CLOSED} {_CREATED} {_BORN}",
    "called": _CALLED,
    "sent": _SENT,
    "arrived": _ARRIVED,
    "response": f"{_CALLED} {_SENT} {_ARRIVED} priority",
    "duration": "duration elapsed length delay seconds secs duracion duracao duree dauer duur",
    "id": "id no num numb nbr nr number nummer numero nro key ref reference identifier uid guid "
    "uuid folio ccn aktenzeichen identificador identifiant",
    "row": "object row record index fid oid unnamed global cartodb seq sequence",
    "person": "victim victims vict vic suspect susp perp person officer badge phone offender "
    "involvement invl arrestee age sex race gender ethnicity victima vitima pessoa "
    "victime opfer slachtoffer vittima",
    "offence": "offense offence offenses offences ofns offns crime crimes crm ucr nibrs ibr ibrs "
    "charge charges chrg violation statute delito delitos conducta crimen natureza rubrica "
    "enquadramento infracao infraction delit delikt straftat misdrijf delict reato delitto",
    "category": "category cat type typ class classification group literal nature primary problem "
    "kind legend tipo categoria clase clasificacion categorie art kategorie soort tipologia",
    "description": "description desc descr descrip descript text name nm title summary "
    "descripcion nombre descricao nome nom libelle bezeichnung omschrijving naam descrizione",
    "code": "code cd codigo cod codice",
    "beat": "beat psa cuadrante patrol",
    "precinct": "precinct pct sector pdq comisaria delegacia setor secteur abschnitt revier",
    "district": "district dist zone zona division area distrito circunscricao arrondissement "
    "bezirk stadtbezirk stadsdeel distretto municipio circoscrizione alcaldia delegacion",
    "neighbourhood": "neighborhood neighbourhood nbhd nhood hood ward borough boro community "
    "suburb region lsoa msoa lga locality barrio colonia comuna localidad parroquia freguesia "
    "canton bairro quartier stadtteil ortsteil planungsraum wijk buurt quartiere rione",
    "town": "city town municipality county parish township ciudad cidade commune ville gemeinde "
    "stadt gemeente plaats comune station command jurisdiction jurisdiccion province provincia "
    "departamento departement kreis bundesland kanton ort grid",
    "civic": "voting council census tract congressional school computed supervisor supervisorial "
    "senate house legislative assembly fire shape historic planning business",
    "former": "old former previous prev legacy initial original orig secondary other",
    "state": "state",
    "place": "premise premises premis prem place venue property lugar lieu ortlichkeit luogo",
    "location": "location loc ubicacion localisation tatort locatie",
    "address": "address addr block blk street intersection direccion calle domicilio endereco "
    "logradouro rua adresse rue strasse anschrift adres straat indirizzo",
    "postcode": "zip zipcode postcode postal cep plz",
    "coordinate": "latitude lat longitude long lon lng x y geom geometry coordinate coord",
    "count": "count counts cnt qty quantity cantidad quantidade anzahl aantal",
    "unfounded": "unfounded withdrawn deleted void voided infundado anulado infonde unbegrundet "
    "storniert ongegrond ingetrokken infondato",
    "weapon": "weapon weapons arma armas arme waffe wapen bias against method",
    "background": "circumstance circumstances motive motivation relationship agency source "
    "circunstancia motivo motivacion motivacao antecedentes fuente fonte motif motiv movente",
    "form": "data flag is",
    "filler": "of on the at or and de del do da di du des der la le el am im",
}

OFFENCE_VALUE = re.compile(
    r"theft|larcen|\bburg(l|\b)|robber|assault|homicide|murder|\brape|fraud|forgery|vandal|arson|drug|"
    r"narcotic|weapon|trespass|battery|stolen|stealing|shoplift|mischief|damage|break|harras|harass"
    r"|anti-?social|violen|disorder|disturb|suspicious|alarm|\bdui\b|\bdwi\b|liquor|intoxic|"
    r"prostitut|gambl|kidnap|warrant|sex off|embezz|loiter|traffic|collision|shooting|"
    r"\brobo|hurto|lesion|[hf][oe]micid|asesinat|amenaza|asalto|estafa|roubo|furto|lesao|ameaca|estelionato|"
    r"\bvols?\b|cambriol|mefait|agression|introduction|diebstahl|einbruch|\braub|korperverl|"
    r"sachbesch|betrug|diefstal|inbraak|overval|mishandel|vernieling|rapina|truffa|danneggia"
)
AREA_VALUE = re.compile(r"^(beat|precinct|sector|district|distrito|zon[ea]|division|ward) \w{1,4}$")
STREET_VALUE = re.compile(
    r"\b(st|street|ave?|avenue|rd|road|blvd|dr|drive|ln|lane|way|hwy|pkwy|pl|ct|block|blk|calle|"
    r"avenida|rua|rue|boulevard|via|viale)\b|(strasse|straat|weg|laan|platz)\b"
)
SETTING_VALUE = re.compile(r"^(area |zona )?(urban[ao]?|rurale?|suburban|urbaine?)$")
