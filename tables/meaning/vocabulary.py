"""The fields of each kind of table, and the headers that they go by."""

import re
from dataclasses import dataclass, replace

from cellwright.tables.meaning.headers import Header, key_of

# Ranks beyond those of the usual headers: the caller's choice, less usual headers (other languages and systems), those
# among them that could mean something else, the columns of periods that add up to a demand, and a word in the header.
CHOSEN, OTHER, VAGUE, PERIODS, HINTED = -1, 50, 60, 98, 99
SURE = (CHOSEN, 0, OTHER)

_ID_ENDINGS = ("no", "nr", "num", "number", "nummer", "id", "code", "ref")


@dataclass(frozen=True)
class Field:
    # For each header's key: its rank (a lower one wins, equal ones are rivals), and any header that must be beside it.
    ranks: dict[str, tuple[int, set[str]]]
    numeric: bool = False
    # The last resort: a header with one of these words, and none of those that mean something else.
    hint: re.Pattern[str] | None = None

    def rank(self, header: Header, neighbours: set[str]) -> int | None:
        for key in header.measures if self.numeric else header.names:
            if key in self.ranks and (not self.ranks[key][1] or self.ranks[key][1] & neighbours):
                return self.ranks[key][0]
        words = f"{header.words} time" if header.unit else header.words
        return HINTED if self.hint and self.hint.search(words) else None


def _ranks(tiers: tuple[str, ...], other: str, vague: str) -> dict[str, tuple[int, set[str]]]:
    """Read tiers of headers, best first. "part*" also stands for "part no" and so on; "a if b" needs b beside a."""
    ranks: dict[str, tuple[int, set[str]]] = {}
    for tier, names in (*enumerate(tiers), (OTHER, other), (VAGUE, vague)):
        for entry in filter(None, names.split(",")):
            name, *neighbours = map(key_of, re.split(" if | else ", entry))
            if tier < OTHER or name not in ranks:
                ranks[name] = (tier, set(neighbours))
            if entry.endswith("*"):
                forms = {name + ending: tier for ending in _ID_ENDINGS}
                forms |= {name + ending: max(len(tiers), tier + 1) for ending in ("name", "type")}
                ranks |= {form: (rank, set()) for form, rank in forms.items() if form not in ranks}
    return ranks


def _text(*tiers: str, other: str = "", vague: str = "", hint: str = "", unless: str = "$^") -> Field:
    pattern = re.compile(rf"^(?!.*(?:{unless})).*(?:{hint})") if hint else None
    return Field(_ranks(tiers, other, vague), False, pattern)


def _number(*tiers: str, **more: str) -> Field:
    return replace(_text(*tiers, **more), numeric=True)


def is_id_of(header: Header, other: Header) -> bool:
    """Tell whether the header is the other with an ending such as "No.": the two are then no rivals."""
    return any(name == base + ending for name in header.names for base in other.names for ending in _ID_ENDINGS)


_PARTS = (
    "part*, item*, product*, article*, sku, matnr, material no, material number, material id, material code, pn, p/n, "
    "stock code, artikel*, teil*, teilenummer, materialnummer, sachnummer, pièce, pieza, artículo, articolo, produit",
    "parts, items, products, material, component*, workpiece, product variant, production item, internal reference",
    "routing no, bill of material, bill of materials, bom*, job*, drawing*, reference, référence",
)
_MACHINES = (
    "machine*, work center*, work centre*, workstation*, machine center*, machine centre*, work ctr, wrk ctr, wc*, "
    "w/c, arbpl, resource*, resource grp id, resource group*, equipment*, station*, arbeitsplatz*, maschine*, "
    "máquina, macchina, poste de travail, poste de charge, centro de trabajo, centro di lavoro, m/c, mach"
)
# Words for a second choice, in a header, a flag or an operation's name.
ALTERNATE = r"\balt\b|\balt ?\d|altern|back ?up|fall ?back|substit|stand ?(?:in|by)|optional|overflow|ausweich|ersatz|"
ALTERNATE += r"secours|remplac|zamienn|nahradn|reserv[ae]\b|代替|替代|备选"
# In the header of a column that lists the machines of which any one will do.
ELIGIBLE = r"eligible|capable|compatible|candidate|possible|allowed mach|machine options|moglich"
_OTHER_PARTS = {
    "other": "produkt*, erzeugnis*, bauteil*, werkstück*, producto, produto, prodotto, peça, artigo, parte, pezzo, "
    "código de artículo, código artículo, código producto, codice articolo, code article, référence article, "
    "ref article, onderdeel, wyrób, część, detal, díl, výrobek, položka, parça, ürün, деталь, изделие, артикул, 零件, "
    "零件号, 产品, 物料, 物料编码, 品番, 品目, 部品, 부품, 품목, finished good*, end item*, assembly item*, "
    "manufactured item*, item to manufacture, inventory id, itmref, litm, part name, stückliste, nomenclature, "
    "lista de materiales",
    "vague": "codice, código, indeks, "
    "assembly*, assy*, referencia, model*, style*, part desc, part description, item description, "
    "product description, material description, teilebezeichnung, artikelbezeichnung",
}
_PART = _text(*_PARTS, **_OTHER_PARTS)
_OTHER_MACHINES = {
    "other": "eligible machines, capable machines, compatible machines, candidate machines, possible machines, "
    "allowed machines, machine options, eligible resources, asset*, machine tool*, machine group*, work center group, "
    "tool group, toolgroup, stnfam, equip*, work place*, work unit*, operations resource, costing resource, "
    "wrk ctr id, manufacturing work center, mcu, anlage*, maschinengruppe, arbeitsstation, betriebsmittel, "
    "ressource*, arbeitsplatzgruppe, poste, centre de charge, équipement, puesto de trabajo, puesto, recurso, equipo, "
    "estación, centro trabajo, centro de producción, centro de trabalho, posto de trabalho, equipamento, risorsa, "
    "postazione, centro lavoro, werkplek, werkcentrum, maszyna, stanowisko, gniazdo, stroj, pracoviště, maskin, kone, "
    "gép, makine, tezgah, iş merkezi, станок, оборудование, рабочий центр, 设备, 机器, 机床, 工作中心, 設備, 機械, "
    "作業区, 설비",
    "hint": r"\b(machine|work ?cent(er|re)|work ?station|equipment|resource|maschine|arbeitsplatz)\b",
    "unless": rf"{ALTERNATE}|\d|time|cost|rate|next|prev|from|\bto\b|second|count|number of|qty|quantity|status|state|"
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    ""
    "capac|desc|operator|human|labou?r|util|effic|group|class|categ|hour|load|sequence|route|shared|price|part|\\bper\\b",
}
_MACHINE = _text(_MACHINES, "resource id, no if routing no", **_OTHER_MACHINES)
_ROUTINGS = "routing*, route*, bill of material, bom*, parent, plnnr, task list group, plangruppe, arbeitsplan*"
_PLAN = _text(
    "plan*, process plan*, alternative*, alternate*, alt*, alt method, plnal, group counter, plangruppenzähler, "
    "version*, variant*, variante, routing version, route version, production version, alternative routing, "
    "alternate routing, alt routing, alternative plan, alt plan, alternate method, routing alternative, alt route, grc",
    "method*, option*",
    other="alternativa, alternativ, alternatief, wariant, varianta, versione, versão, fertigungsversion, "
    "alternate designator, alternate routing designator",
)
_DEMANDS = (
    "demand, demand qty, demand quantity, annual qty, annual quantity, annual volume, annual usage, yearly quantity, "
    "forecast, eau, bedarf, jahresbedarf, jahresmenge, jahresstückzahl, demande, demanda"
)
_QUANTITIES = "quantity, qty, volume, production volume, usage, menge, stückzahl, quantité, cantidad, quantità"
_OTHER_DEMANDS = {
    "other": "fabbisogno, domanda, vraag, jaarvraag, zapotrzebowanie, popyt, poptávka, besoin, prévision, previsión, "
    "nachfrage, absatz, absatzmenge, planmenge, efterfrågan, talep, спрос, потребность, 需求, 需求量, 年需求量, 需要, "
    "수요",
    "vague": "quantidade, aantal, ilość, množství, antal, miktar, adet, количество, 数量, volumen, production, "
    "output, sales",
    "hint": r"demand|forecast|bedarf|(order|planned|required|sales) (qty|quantity)",
    "unless": r"date|type|\bmin|\bmax|economic|reorder|multiple|\bstd\b|\bdev|varia|fence|error",
}
_LOT_SIZE = _number("lot size, batch size, lot qty, lot quantity, batch qty, batch quantity, losgröße, losgroesse, "
                    "losgr, standard lot size, std lot size, costing lot size, mfg lot size",
                    other="order lot size, production lot size, typical lot size, average lot size, avg lot size, "
                    "chargengröße, taille de lot, taille lot, tamaño de lote, tamaño lote, tamanho lote, "
                    "tamanho do lote, dimensione lotto, seriegrootte, wielkość partii, 批量")  # fmt: skip
_RATES = "hourly rate, hour rate, hourly cost, costs hour, net hour rate, machine hour rate, stundensatz"
_PRICES = (
    "acquisition cost, acquisition price, purchase price, purchase cost, machine price, investment, capital cost, "
    "capex, replacement cost, anschaffungskosten, anschaffungspreis, kaufpreis"
)
_CAPACITIES = "capacity, available time, available capacity, machine capacity, kapazität, kapazitaet, capacité"
_OWNED = "owned, units owned, owned units, machines owned, qty owned, number owned, existing, installed, vorhanden"
_SHARED = _text("shared, is shared, shared station, shared machine, shared resource, monument, gemeinsam")
_ERPNEXT = "time in mins else operation time operations"
_NUMBERED = r"(?<!\d)\d{1,3}(?!\d)"
_UNITS = "unit, units, uom, unit of measure, unit of measure code, einheit"
_NAME = _text("name, description, machine name, work center name, part name, item name, product name, bezeichnung")

PART_RULES = {
    "allowed_cells": _text("allowed cells, allowed cell, permitted cells, pinned cell, pinned to, pinned, fixed cell"),
    "transfer_weight": _number("transfer weight, transfer weights"),
    "together_group": _text("together group"),
    "together_with": _text("together with, keep with, same cell as"),
    "together": _text("together, keep together"),
    "apart_group": _text("apart group"),
    "apart_from": _text("apart from, keep apart from, separate from, not with"),
    "apart": _text("apart, keep apart"),
}

_STEP = _text(
    "step*, sequence*, seq*, operation no, operation number, operation num, op no, op nr, op num, op number, "
    "op seq, opr seq, oper num, oper no, operation sequence, operation seq, vornr, vorgangsnummer, "
    "sequence id operations",
    "operation*, op, oper, opn, activity, op/ac, vorgang, arbeitsgang, avo, phase, fase, idx, position, pos",
    other="operation seq num, operation sequence number, op sequence, step sequence, step order, sequence order, "
    "routing step, route step, process step, opr num, opsq, work order sequence, stage*, reihenfolge, folge, "
    "sequenz, schritt, arbeitsschritt, étape, ordre, paso, secuencia, operación, etapa, operação, passo, sequenza, "
    "operazione, stap, volgorde, bewerking, krok, operacja, operace, steg, операция, 工序, 工序号, 工程, 공정",
)
_OPERATION_TIMES = {
    "base_quantity": _number(
        "base quantity, base qty, bmsch, basismenge, std basis, per quantity, per qty, reference quantity",
        f"batch size if {_ERPNEXT}, quantity if operation time operations",
        other="per, pieces per, qty per time, process quantity, process qty, bezugsmenge, quantité de base, "
        "cantidad base, quantità base, quantidade base, quantidade básica",
    ),
    "lot_size": _LOT_SIZE,
    "setup_unit": _text("setup unit, setup time unit, setup uom, setup time unit of meas code, vge01"),
    "time_unit": _text(
        "run time unit, run unit, run time uom, run time unit of meas code, machine time unit, vge02, std format, "
        "standard format"
    ),
    "unit": _text("time unit, time units, time uom, unit of time, zeiteinheit", _UNITS),
    "fixed_time": _text(f"fixed time if {_ERPNEXT}"),
    "setup": _number(
        "setup, setup time, setup times, est set time, changeover, changeover time, vgw01, rüstzeit, ruestzeit, tr",
        other="réglage, temps de réglage, temps réglage, temps de préparation, preparación, tiempo de preparación, "
        "tempo de preparação, attrezzaggio, tempo di attrezzaggio, insteltijd, steltijd, omsteltijd, tpz, ställtid, "
        "准备时间, 段取時間",
        hint=r"set ?up|rustzeit",
        unless=rf"{_NUMBERED}|cost|rate|crew|unit|group|code|money",
    ),
}
_NOT_A_RUN_TIME = (
    rf"{_NUMBERED}|money|cost|wait|move|queue|lead|total|transport|"
    "date|stamp|start|end|creat|updat|modif|unit of|comput|mode|warte|liege|tear|down|"
    "fixed|set ?up|takt|\\btact|pitch|durchlauf|through|flow|idle|delay|dwell|avail|shift|\\bup ?time|overtime|"
    rf"{ALTERNATE}|basis|type|zone|fence|offset|break|mtbf|mttr|attente|espera|attesa"
)
_OPERATION_NAMES = (
    "operation name, op name, operation description, op description, op desc, operation desc, operation text, "
    "operation short text, step name, step description, process name, task*, op code, operation code, ltxa1, "
    "vorgangstext, vorgangsbezeichnung, operation, op, operation operations, activity, process, vorgang, arbeitsgang, "
    "operación, operação, operazione, fase, bewerking, operacja, operace, tätigkeit, aktivität, activité, actividad, "
    "工序"
)
_ORDERS = (
    "case*, case:concept:name, work order*, wo*, w/o, production order*, prod order*, manufacturing order*, mo*, "
    "shop order*, job order*, order id, order no, order nr, order num, order number, job no, job num, job number, "
    "job id, aufnr, auftrag*, auftragsnummer, fertigungsauftrag*, fa nr, ordre de fabrication, n° of, "
    "orden de fabricación, orden de trabajo, orden de producción, ordine di produzione, odp, commessa, "
    "ordem de produção, werkorder, productieorder, zlecenie, zakázka, заказ, 工单, 工单号, 製造指図"
)
_VAGUE_ORDERS = (
    "order, job, lot*, batch*, run*, traveler*, traveller*, serial*, trace*, los*, ordre, orden, ordine, ordem, ot"
)
NOT_ACTUAL = r"plan|sched|\bdue|soll|valid|effect|target|earliest|latest|creat|modif|updat|chang|export|"
NOT_ACTUAL += "date$|datum$|qty|quantity|percent"

# These are looked for only beside a column of machines, since a chart's machines may have such names.
BESIDE_A_MACHINE = {
    "operation": _text(_OPERATION_NAMES, "description, desc, name, text, bezeichnung, kurztext, libellé, descripción"),
    "preference": _text(
        "preference, priority, rank, choice, primary, preferred, is primary, is preferred, is alternate, "
        "is alternative, resource priority, machine priority, primary flag, principal flag, priorität, priorité, "
        "prioridad, priorità"
    ),
    "basis": _text(
        "time basis, time base, time per, time is per, rate basis, run basis, run time basis, basis type, zeitbasis, "
        "zeitbezug, base de temps, base de tiempo, base tempo"
    ),
    # These have no headers of their own: they are told by their values, or named by the caller.
    "lot_time": _number(),
    "passes": _number(),
    "yield": _number(),
    "scrap": _number(),
    "alternate": _text(),
    "alternate_time": _number(),
    "subcontracted": _text(
        "subcontract, subcontracted, is subcontracted, subcontracting, outsourced, outside, outside process, "
        "outside processing, outside service, external, is external, osp, fremd, fremdbearbeitung, fremdfertigung, "
        "extern, frdlb, sous-traitance, sous-traité, subcontratado, externo, conto lavoro, esterno, uitbesteed"
    ),
}

# A column goes to the first field that claims it, so the order within a kind matters.
FIELDS: dict[str, dict[str, Field]] = {
    "routings": {
        "part": _PART,
        "machine": _MACHINE,
        "route": _text(
            "route, routing, machine sequence, process route, machine route, operation sequence, process sequence",
            "machines, work centers, work centres, flow, process flow, path, operations, arbeitsfolge, gamme, ruta",
            "sequence, process, steps",
        ),
        "plan": _PLAN,
        "routing": _text(_ROUTINGS, "revision*, rev, id if workstation operations"),
        "step": _STEP,
        **_OPERATION_TIMES,
        "rate": _number(_RATES),
        "capacity": _number(_CAPACITIES),
        "time": _number(
            "time, times, run time, run times, cycle time, processing time, process time, operation time, op time, "
            "machine time, machining time, unit time, piece time, standard time, std time, duration, manual duration, "
            "default duration, time cycle manual, time cycle, vgw02, prod standard, production standard, prod std, "
            "run mch time, run, zeit, stückzeit, bearbeitungszeit, maschinenzeit, te, dauer, temps, durée, "
            "tiempo, tempo",
            "labor time, labour time, run lbr time, standard",
            other="c/t, ct, cycle, cyc time, smv, sam, ptime, proc time, run standard, manuelle dauer, laufzeit, "
            "zykluszeit, vorgabezeit, einzelzeit, fertigungszeit, ausführungszeit, temps de cycle, temps unitaire, "
            "temps opératoire, temps machine, temps d'usinage, durée manuelle, tiempo de ciclo, tiempo ciclo, "
            "tiempo unitario, tiempo de proceso, duración, duración manual, tempo ciclo, tempo di ciclo, "
            "tempo de ciclo, tempo unitario, tempo di lavorazione, durata, durata manuale, duração, duração manual, "
            "tijd, cyclustijd, bewerkingstijd, stuktijd, handmatige duur, czas, czas jednostkowy, tj, čas, tid, "
            "cykeltid, stycktid, süre, время, 时间, 工时, 加工时间, 時間, 加工時間, 시간",
            hint=r"\b(times?|duration)\b|zeit\b",
            unless=_NOT_A_RUN_TIME,
        ),
        "cost": _number(
            "cost, costs, unit cost, operation cost, op cost, processing cost, process cost, piece cost, "
            "machining cost, run cost, kosten, stückkosten, coût, costo, coste",
            "operating cost, machine cost, standard cost, std cost, variable cost, labor cost, labour cost",
            other="custo, koszt, náklady, kostnad, maliyet, стоимость, 成本",
        ),
        "demand": _number(_DEMANDS, _QUANTITIES, **_OTHER_DEMANDS),
        "acquisition_cost": _number(_PRICES),
        "owned": _number(_OWNED),
        "shared": _SHARED,
        **PART_RULES,
        **BESIDE_A_MACHINE,
    },
    "log": {
        "order": _text(_ORDERS, vague=_VAGUE_ORDERS),
        "part": _text(*_PARTS[:2], **_OTHER_PARTS),
        # In process mining a resource is most often a person.
        "machine": _text(re.sub(r"resource\*, ", "", _MACHINES), **_OTHER_MACHINES, vague="resource*, org:resource"),
        "step": _STEP,
        "operation": _text("activity*, concept:name", other=_OPERATION_NAMES, vague="step*, event*"),
        "lifecycle": _text("lifecycle:transition, lifecycle, transition, event type, event, action, ereignis, status"),
        "start": _text(
            "actual start, actual start time, actual start date, ist start, ist beginn",
            "start, start time, start timestamp, start date time, start dt, start ts, time start, started, started at, "
            "started on, begin, begin time, from, from time, clock in, clock in time, time in, beginn, startzeit, "
            "startzeitpunkt, von, début, heure début, heure de début, inicio, hora inicio, hora de inicio, inizio, "
            "ora inizio, starttijd, początek, začátek, начало, 开始时间, 開始, isdz",
            hint=r"start|begin|debut|inicio|inizio",
            unless=NOT_ACTUAL,
        ),
        "end": _text(
            "actual end, actual finish, actual end time, actual finish time, actual end date, ist ende",
            "end, end time, end timestamp, end date time, end dt, end ts, time end, ended, ended at, finish, "
            "finish time, finished, finished at, complete, complete timestamp, complete time, completed, "
            "completed at, completed on, completion time, stop, stop time, to, to time, clock out, clock out time, "
            "time out, ende, endzeit, endzeitpunkt, bis, fin, heure fin, heure de fin, hora fin, hora de fin, fine, "
            "ora fine, fim, einde, eindtijd, koniec, konec, окончание, 结束时间, 終了, iedz",
            hint=r"\bend|finish|complet|\bfin\b|\bfine\b|\bfim\b",
            unless=NOT_ACTUAL,
        ),
        "start_date": _text(
            "start date, date start, begin date, startdatum, date début, fecha inicio, data inizio, isdd"
        ),
        "end_date": _text("end date, date end, finish date, enddatum, endedatum, date fin, fecha fin, data fine, iedd"),
        "date": _text(
            "time:timestamp, timestamp, date time, event time, zeitstempel",
            "date, posting date, report date, work date, transaction date, production date, day, datum, buchungsdatum, "
            "budat, fecha, data, дата, 日期, time",
        ),
        "scrap": _number(
            "scrap, scrap qty, qty scrap, scrapped, qty scrapped, scrap quantity, rejected, rejects, qty rejected, "
            "rejected qty, reject qty, nok, ausschuss, ausschussmenge, xmnga, rebut, rebuts, scarti, rechazos, refugo",
        ),
        "order_quantity": _number(
            "order qty, order quantity, work order qty, work order quantity, wo qty, job qty, job quantity, lot qty, "
            "lot quantity, lot size, batch size, batch qty, qty ordered, ordered qty, order size, planned qty, "
            "planned quantity, target qty, qty to produce, quantity to produce, auftragsmenge, sollmenge, losgröße, "
            "gamng",
        ),
        "quantity": _number(
            "qty completed, completed qty, quantity completed, completed quantity, qty complete, complete qty, good, "
            "good qty, qty good, good quantity, good parts, good pieces, good count, good units, ok qty, qty ok, "
            "produced, qty produced, produced qty, quantity produced, produced quantity, units produced, "
            "parts produced, qty done, done qty, qty made, confirmed qty, confirmed yield, yield qty, actual qty, "
            "actual quantity, reported qty, output qty, output quantity, labor qty, gutmenge, gutteile, gutstück, "
            "istmenge, rückgemeldete menge, lmnga, gmnga, quantité bonne, quantité produite, qté produite, qté bonne, "
            "pièces bonnes, cantidad producida, piezas buenas, pezzi buoni, quantità prodotta, quantidade produzida, "
            "合格数, 良品数",
            f"{_QUANTITIES}, qté, pieces, pcs, units, count, stück, piezas, pezzi, {_OTHER_DEMANDS['vague']}",
            "completed, complete, done, ok, yield",
            hint=r"(qty|quantity|pieces|pcs|units|menge).*(good|compl|produc|done|made|finish)|"
            r"(good|compl|produc|done|made|finish).*(qty|quantity|pieces|pcs|units)",
        ),
        **{name: _OPERATION_TIMES[name] for name in ("base_quantity", "setup_unit", "time_unit", "unit", "setup")},
        "time": _number(
            "actual time, actual run time, actual machine time, actual duration, real duration, actual, booked time, "
            "reported time, istzeit, ist dauer, temps réel, temps passé, tiempo real, tempo effettivo, ism02",
            "duration, time, run time, machine time, processing time, elapsed, elapsed time, time spent, worked time, "
            "total time, dauer, zeit, laufzeit, durée, temps, duración, tiempo, durata, tempo, duração, tijd, czas, "
            "čas",
            "cycle time, unit time, piece time, operation time, process time, labor time, labour time, c/t, stückzeit",
            "standard time, std time, planned time, vgw02",
            hint=r"\b(times?|duration)\b|zeit\b",
            unless=rf"{_NOT_A_RUN_TIME}|\bin\b$|\bout\b",
        ),
        "rework": _text("rework, is rework, rework flag, nacharbeit, retouche, retrabajo, rilavorazione, retrabalho"),
    },
    "machines": {
        "machine": _text(
            _MACHINES,
            "id, code, no, machines, work centers, work centres",
            "name, type",
            other=_OTHER_MACHINES["other"],
        ),
        "name": _NAME,
        "capacity_unit": _text("capacity unit, capacity uom, time unit", _UNITS),
        "rate": _number(_RATES, "rate, machine rate", hint="hourly|stundensatz"),
        "capacity": _number(
            _CAPACITIES,
            "time, working time, operating time, machine time, availability, available, cap, capacidad",
            other="capacità, capacidade, capaciteit, kapacita, kapacitet, zdolność, kapasite, 产能, total time",
            hint="capacit|kapazit|avail|verfugbar",
            unless=r"unit of|uom|\bused|categor|date",
        ),
        "acquisition_cost": _number(
            _PRICES + ", price, unit price, preis, prix, precio, prezzo",
            "cost, machine cost, kosten",
            hint="price|purchas|acquisition|invest|anschaffung",
            unless="date|year|datum|jahr|order",
        ),
        "owned": _number(
            _OWNED,
            "on hand, count, machine count, quantity, qty, units, number of machines, no of machines, anzahl",
            other="machines, no machines, num machines, machine qty, number of units, no of units, number, copies, "
            "machines available, available machines, parallel machines, anzahl maschinen, maschinenanzahl, stück, "
            "menge, nombre, nombre de machines, quantité, cantidad, número de máquinas, quantità, quantidade, aantal, "
            "ilość, 台数",
        ),
        "shared": _SHARED,
        "allowed_cells": PART_RULES["allowed_cells"],
        # Only the caller can say whether the capacity already allows for it.
        "efficiency": _number(),
    },
    "demand": {
        "part": _text(*_PARTS, "id, no, code, name", **_OTHER_PARTS),
        "name": _NAME,
        "lot_size": _LOT_SIZE,
        "demand": _number(_DEMANDS, _QUANTITIES, "total, units, pieces, amount", **_OTHER_DEMANDS),
        "period": _text("month, week, quarter, period, monat, woche, kw, periode, mois, semaine, mes, mese, maand"),
        **PART_RULES,
    },
    "bom": {
        "component": _text(
            "component*, component product*, component material*, child product*, "
            "component item*, component part*, child*, child item*, child part*, sub part*, idnrk, "
            "mtl part num, item code items, bom lines/component, bom line ids/product id, komponente*, unterteil, "
            "composant, componente, onderdeel, składnik, 子件, 子项",
        ),
        "parent": _text(
            "parent*, parent item*, parent part*, parent product*, parent material*, assembly*, assembly item*, assy*, "
            "end item*, finished good*, used in, used on, goes into, next higher assembly, header material, "
            "baugruppe*, oberteil, kopfmaterial, übergeordnet, composé, ensemble, padre, conjunto, assieme, pai, "
            "父件, 母件",
            "production bom no",
        ),
        "part": _text(*_PARTS, "no", **_OTHER_PARTS),
        "level": _text("level, lvl, bom level, explosion level, indent, stufe, ebene, niveau, nivel, livello"),
        "quantity": _number(
            "qty per, quantity per, qty per assembly, qty per assy, qty per parent, quantity per assembly, "
            "quantity per parent, qty per unit, quantity per unit, component qty, component quantity, qty items, "
            "bom lines/quantity, bom qty, bom quantity, qpa, einsatzmenge, komponentenmenge, coefficient",
            f"{_QUANTITIES}, qté, qty required, required qty, per, count, anzahl, {_OTHER_DEMANDS['vague']}",
        ),
        "base_quantity": _number(
            "base quantity, base qty, bmeng, basismenge, parent qty, parent quantity, output qty, "
            "quantity if qty items else bom lines/quantity"
        ),
    },
    "cells": {
        "cell": _text("cell*, cells, zelle", "id, name"),
        "min_parts": _number("min parts, minimum parts, fewest parts, parts min, min size, min, minimum, lower limit"),
        "max_parts": _number("max parts, maximum parts, most parts, parts max, max size, max, maximum, upper limit"),
        "max_machines": _number("max machines, maximum machines, most machines, machines max, machine limit"),
        "min_load": _number("min load, minimum load, least load, load min, mindestlast"),
        "max_load": _number("max load, maximum load, most load, load max, load limit, höchstlast"),
        "remainder": _text("remainder, remainder cell, is remainder, job shop, restzelle"),
    },
    "rules": {
        "rule": _text("rule, rules, rule type, constraint, setting, regel", "type, kind"),
        "parts": _text("parts, part*, items, item*, part ids, part 1, part a, teile"),
        "group": _text("group*"),
        "value": _text("value, values, parts or value, limit, amount, budget, wert"),
    },
    "designs": {
        "part": _PART,
        "cell": _text(
            "cell*, current cell, present cell, today's cell, cell today, assigned cell, zelle, cellule, celda",
            "work cell, manufacturing cell, cells",
        ),
        "plan": _PLAN,
        "routing": _text(_ROUTINGS),
        "design": _text("design*, layout*, solution*, scenario*"),
        "machine": _text(_MACHINES, "machines, work centers, work centres, maschinen", other=_OTHER_MACHINES["other"]),
        "count": _number("count, machine count, units, quantity, qty, number, number of machines, anzahl, owned"),
        "away": _text("away, work away, sent away"),
    },
}

SHEET_NAMES = {
    "routings": re.compile(r"rout(e|ing)|operation|arbeitspl(a|ae)n|chart|matrix|processplan"),
    "machines": re.compile(r"^(machine|workcent|workstation|resource|equipment|maschine|arbeitspl(a|ae)tz|capacit)"),
    "demand": re.compile(r"demand|bedarf|forecast|^(parts?|items?|products?|teile)$"),
    "bom": re.compile(r"^boms?|boms?$|billsofmat|billofmat|structure|stu(e?)ckliste|nomenclature|distinta|listademat"),
    "cells": re.compile(r"^(cells?|zellen)$"),
    "rules": re.compile(r"^(rules?|constraints?|regeln)$"),
    "designs": re.compile(r"assignment|design|layout|today|baseline|current"),
}
