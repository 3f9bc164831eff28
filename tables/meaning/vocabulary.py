"""The fields of each kind of table, and the headers that they go by."""

import re
from dataclasses import dataclass

from cellwright.tables.meaning.headers import Header, key_of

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
        return 99 if self.hint and self.hint.search(f"{header.words} time" if header.unit else header.words) else None


def _ranks(tiers: tuple[str, ...]) -> dict[str, tuple[int, set[str]]]:
    """Read tiers of headers, best first. "part*" also stands for "part no" and so on; "a if b" needs b beside a."""
    ranks: dict[str, tuple[int, set[str]]] = {}
    for tier, names in enumerate(tiers):
        for entry in names.split(","):
            name, *neighbours = map(key_of, re.split(" if | else ", entry))
            ranks[name] = (tier, set(neighbours))
            if entry.endswith("*"):
                ranks |= {name + ending: (tier, set()) for ending in _ID_ENDINGS if name + ending not in ranks}
                ranks |= {
                    name + ending: (len(tiers), set()) for ending in ("name", "type") if name + ending not in ranks
                }
    return ranks


def _text(*tiers: str) -> Field:
    return Field(_ranks(tiers))


def _number(*tiers: str, hint: str = "", unless: str = "$^") -> Field:
    return Field(_ranks(tiers), True, re.compile(rf"^(?!.*(?:{unless})).*(?:{hint})") if hint else None)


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
_ROUTINGS = "routing*, route*, bill of material, bom*, parent, plnnr, task list group, plangruppe, arbeitsplan*"
_PLAN = _text(
    "plan*, process plan*, alternative*, alternate*, alt*, alt method, plnal, group counter, plangruppenzähler, "
    "version*, variant*, variante, routing version, route version, production version, alternative routing, "
    "alternate routing, alt routing, alternative plan, alt plan, alternate method, routing alternative, alt route, grc",
    "method*, option*",
)
_DEMANDS = (
    "demand, demand qty, demand quantity, annual qty, annual quantity, annual volume, annual usage, yearly quantity, "
    "forecast, eau, bedarf, jahresbedarf, jahresmenge, jahresstückzahl, demande, demanda"
)
_QUANTITIES = "quantity, qty, volume, production volume, usage, menge, stückzahl, quantité, cantidad, quantità"
_DEMAND_HINT = {"hint": r"demand|forecast|bedarf|(order|planned|required|sales) (qty|quantity)", "unless": "date|type"}
_LOT_SIZE = _number("lot size, batch size, lot qty, lot quantity, batch qty, batch quantity, losgröße, losgroesse, "
                    "losgr, standard lot size, std lot size, costing lot size, mfg lot size")  # fmt: skip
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

# A column goes to the first field that claims it, so the order within a kind matters.
FIELDS: dict[str, dict[str, Field]] = {
    "routings": {
        "part": _text(*_PARTS),
        "machine": _text(_MACHINES, "resource id, no if routing no"),
        "route": _text(
            "route, routing, machine sequence, process route, machine route, operation sequence, process sequence",
            "machines, work centers, work centres, flow, process flow, path, operations, arbeitsfolge, gamme, ruta",
            "sequence, process, steps",
        ),
        "plan": _PLAN,
        "routing": _text(_ROUTINGS, "revision*, rev, id if workstation operations"),
        "step": _text(
            "step*, sequence*, seq*, operation no, operation number, operation num, op no, op nr, op num, op number, "
            "op seq, opr seq, oper num, oper no, operation sequence, operation seq, vornr, vorgangsnummer, "
            "sequence id operations",
            "operation*, op, oper, opn, activity, op/ac, vorgang, arbeitsgang, avo, phase, fase, idx, position, pos",
        ),
        "base_quantity": _number(
            "base quantity, base qty, bmsch, basismenge, std basis, per quantity, per qty, reference quantity",
            f"batch size if {_ERPNEXT}, quantity if operation time operations",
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
            hint=r"set ?up|rustzeit",
            unless=rf"{_NUMBERED}|cost|rate|crew|unit|group|code|money",
        ),
        "rate": _number(_RATES),
        "capacity": _number(_CAPACITIES),
        "time": _number(
            "time, times, run time, run times, cycle time, processing time, process time, operation time, op time, "
            "machine time, machining time, unit time, piece time, standard time, std time, duration, manual duration, "
            "default duration, time cycle manual, time cycle, vgw02, prod standard, production standard, prod std, "
            "run mch time, run, zeit, stückzeit, bearbeitungszeit, maschinenzeit, te, dauer, temps, durée, "
            "tiempo, tempo",
            "labor time, labour time, run lbr time, standard",
            hint=r"\b(times?|duration)\b|zeit\b",
            unless=rf"{_NUMBERED}|money|cost|wait|move|queue|lead|total|transport|"
            "date|stamp|start|end|creat|updat|modif|unit of|comput|mode|warte|liege|tear|down|"
            "fixed|set ?up",
        ),
        "cost": _number(
            "cost, costs, unit cost, operation cost, op cost, processing cost, process cost, piece cost, "
            "machining cost, run cost, kosten, stückkosten, coût, costo, coste",
            "operating cost, machine cost, standard cost, std cost, variable cost, labor cost, labour cost",
        ),
        "demand": _number(_DEMANDS, _QUANTITIES, **_DEMAND_HINT),
        "acquisition_cost": _number(_PRICES),
        "owned": _number(_OWNED),
        "shared": _SHARED,
        **PART_RULES,
    },
    "machines": {
        "machine": _text(_MACHINES, "id, code, no, machines, work centers, work centres", "name, type"),
        "name": _NAME,
        "capacity_unit": _text("capacity unit, capacity uom, time unit", _UNITS),
        "rate": _number(_RATES, "rate, machine rate", hint="hourly|stundensatz"),
        "capacity": _number(
            _CAPACITIES,
            "time, working time, operating time, machine time, availability, available, cap, capacidad",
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
            _OWNED, "on hand, count, machine count, quantity, qty, units, number of machines, no of machines, anzahl"
        ),
        "shared": _SHARED,
        "allowed_cells": PART_RULES["allowed_cells"],
    },
    "demand": {
        "part": _text(*_PARTS, "id, no, code, name"),
        "name": _NAME,
        "lot_size": _LOT_SIZE,
        "demand": _number(_DEMANDS, _QUANTITIES, "total, units, pieces, amount", **_DEMAND_HINT),
        **PART_RULES,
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
        "part": _text(*_PARTS),
        "cell": _text(
            "cell*, current cell, present cell, today's cell, cell today, assigned cell, zelle, cellule, celda",
            "work cell, manufacturing cell, cells",
        ),
        "plan": _PLAN,
        "routing": _text(_ROUTINGS),
        "design": _text("design*, layout*, solution*, scenario*"),
        "machine": _text(_MACHINES, "machines, work centers, work centres, maschinen"),
        "count": _number("count, machine count, units, quantity, qty, number, number of machines, anzahl, owned"),
        "away": _text("away, work away, sent away"),
    },
}

SHEET_NAMES = {
    "routings": re.compile(r"rout(e|ing)|operation|arbeitspl(a|ae)n|chart|matrix|processplan"),
    "machines": re.compile(r"^(machine|workcent|workstation|resource|equipment|maschine|arbeitspl(a|ae)tz|capacit)"),
    "demand": re.compile(r"demand|bedarf|forecast|^(parts?|items?|products?|teile)$"),
    "cells": re.compile(r"^(cells?|zellen)$"),
    "rules": re.compile(r"^(rules?|constraints?|regeln)$"),
    "designs": re.compile(r"assignment|design|layout|today|baseline|current"),
}
