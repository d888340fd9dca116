"""The names of an order list's columns, settings and sheets, in six languages and in Odoo and ERPNext."""

import re

from producer.reading.tables.vocabulary import key_of, keyed

# After the field's own name, the earlier of these wins it.
_COLUMNS = {
    "due_date": "due, due time, due at, due by, due on, date due, due date time, deadline, date deadline, "
    "due day, need date, need by, need by date, needed by, required date, required by, date required, "
    "promised date, promise date, commitment date, delivery date, expected delivery date, "
    "delivery deadline, requested delivery date, requested date, ship date, ship by, finish by, "
    "latest finish, target date, fälligkeit, fälligkeitsdatum, fällig, fällig am, liefertermin, "
    "eckendtermin, eckende, kundentermin, bedarfstermin, fertigstellungstermin, "
    "lieferdatum, endtermin, wunschtermin, termin, frist, échéance, date d'échéance, date limite, "
    "date de livraison, date due, délai, fecha de vencimiento, vencimiento, fecha límite, fecha de entrega, "
    "fecha entrega, plazo, entrega, data de vencimento, vencimento, data limite, data de entrega, "
    "data entrega, prazo, prazo de entrega, prazo final, 交期, 交货期, 交货日期, 交付日期, 交货时间, "
    "截止日期, 截止时间, 到期日, 到期日期, 交貨日期, dj, dh, di, d",
    "release_date": "release, release time, release at, released, ready, ready date, ready time, ready at, "
    "arrival, arrival time, arrival date, earliest start, earliest start date, earliest start time, "
    "not before, start after, available from, available, available date, availability date, material date, "
    "material available, freigabe, freigabedatum, freigabetermin, frühester start, frühester beginn, "
    "verfügbar ab, ankunft, ankunftszeit, date de disponibilité, disponibilité, date de lancement, "
    "début au plus tôt, date d'arrivée, arrivée, fecha de liberación, liberación, fecha de llegada, llegada, "
    "tiempo de llegada, disponible desde, fecha de disponibilidad, data de liberação, liberação, "
    "data de chegada, chegada, tempo de chegada, disponível a partir de, 到达时间, 到达日期, 释放时间, "
    "释放日期, 下达日期, 最早开始时间, 最早开始, 最早开工日期, rj, rh, ri, r",
    "weight": "job weight, tardiness weight, priority weight, importance weight, penalty weight, "
    "tardiness penalty, late penalty, gewichtung, gewicht, pondération, poids, ponderación, peso, 权重, "
    "權重, wj, wi, w",
    "priority": "prio, priority level, priority class, importance, urgency, priorität, dringlichkeit, "
    "priorité, urgence, prioridad, urgencia, prioridade, 优先级, 优先度, 優先級, 紧急程度",
    "machines": "machine id, machine name, machine no, machine code, compatible machines, "
    "eligible machines, allowed machines, possible machines, machine options, required machine, "
    "machine required, assigned machine, work center, work centre, workcenter id, workstation, "
    "production line, line id, maschine, maschinen, arbeitsplatz, anlage, fertigungslinie, "
    "poste de travail, poste de charge, ligne de production, máquina, centro de trabajo, "
    "estación de trabajo, línea de producción, centro de trabalho, posto de trabalho, estação de trabalho, "
    "linha de produção, 机器, 设备, 机台, 可用设备, 工作中心, 生产线, 产线, 機器, 設備, equipment, crew, "
    "station, bench, line, linie, ligne, línea, linha, poste, resource",
    "previous_machine": "prev machine, old machine, last machine",
    "setup_time": "setup, setup duration, time setup, changeover, changeover time, rüstzeit, rüsten, "
    "temps de réglage, réglage, temps de préparation, tiempo de preparación, tiempo de cambio, "
    "tiempo de setup, preparación, tempo de preparação, tempo de setup, preparação, 准备时间, 换型时间, "
    "换模时间, 调机时间, sj",
    "family": "setup family, setup group, setup class, changeover group, product family, part family, "
    "item group, product group, familie, rüstfamilie, rüstgruppe, produktfamilie, famille, "
    "famille de produits, familia, familia de producto, família de produto, 产品族, 产品系列, 系列",
    "quantity": "qty, order quantity, order qty, quantity to produce, qty to produce, qty to manufacture, "
    "product qty, qty production, for quantity, lot size, batch size, pieces, pcs, units, menge, stückzahl, "
    "anzahl, stück, losgröße, auftragsmenge, gesamtmenge, sollmenge, "
    "quantité, qté, quantité à produire, cantidad, "
    "cantidad a producir, piezas, quantidade, qtd, qtde, peças, 数量, 订单数量, 生产数量, 件数, 數量",
}
ORDER_NAMES = keyed({field: f"{field}, {names}" for field, names in _COLUMNS.items()}, 0, 1)
# Under these, figures are something else: the number of an order's line, or an amount of resource.
ONLY_FOR_WORDS = frozenset(
    map(key_of, ["line", "linie", "ligne", "línea", "linha", "poste", "resource", "crew"])
)
# Under these, words are something else: whether an order is released, or its unit of measure.
ONLY_FOR_FIGURES = frozenset(
    map(
        key_of,
        [
            "release",
            "released",
            "ready",
            "available",
            "freigabe",
            "setup",
            "changeover",
            "units",
            "entrega",
            "d",
            "r",
            "w",
        ],
    )
)
MASS = re.compile(
    r"(?i)(?<![a-z])(kgs?|g|gr|mg|t|to|lbs?|oz|(kilo)?gram(me?)?s?|kilos?|ton(ne)?s?|pounds?|千克|公斤|克|吨)(?![a-z])"
)

_SETTINGS = {
    "start": "start date, start time, plan start, schedule start, beginn, startdatum, planstart, début, "
    "date de début, inicio, fecha de inicio, data de início, 开始, 开始时间, 开始日期",
    "timezone": "zeitzone, fuseau horaire, zona horaria, fuso horário, 时区",
    "shifts": "working hours, opening hours, schicht, schichten, horaires, turnos, 班次",
    "holidays": "public holidays, days off, closed, feiertag, feiertage, jours fériés, festivos, feriados, "
    "节假日, 假期",
    "machines": "number of machines, machine count, maschinen, máquinas, 机器",
    "changeovers": "changeover time, umrüstzeit",
    "effort": "search effort",
    "time_unit": "zeiteinheit",
    "due_date": "default due date",
    "release_date": "default release date",
    "setup_time": "default setup time",
    "family": "default family",
}
ORDER_SETTING_NAMES = {
    key_of(name): field for field, names in _SETTINGS.items() for name in (field, *names.split(", "))
} | {"defaultweight": "weight", "defaultpriority": "priority"}

_SHEETS = {
    "machines": "work centers, work centres, workstations, maschinen, arbeitsplätze, postes de travail, "
    "máquinas, 机器, 设备",
    "changeovers": "changeover times, changeover matrix, setup matrix, setups, setup times, rüstmatrix, "
    "rüstzeiten, changements de série, cambios, trocas, 换型, 换型时间",
    "calendar": "shifts, holidays, kalender, schichten, feiertage, calendrier, calendario, turnos, festivos, "
    "feriados, 日历, 班次",
}
SHOP_SHEETS = {key_of(name): kind for kind, names in _SHEETS.items() for name in (kind, *names.split(", "))}
