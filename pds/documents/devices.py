"""The calculation of each cross-flooding device by resolution MSC.362(92), step by step."""

from collections.abc import Iterator

import numpy as np

from damage.flooding import cross_flooding
from damage.flooding.residual import describe
from damage.flooding.solver import Flooder
from damage.rooms.connections import CROSS_FLOODING, Connection
from pds.documents import Document
from pds.index.attained import Result
from pds.shipfile.links import area_and_loss
from pds.shipfile.room_schema import ConnectionTable


def _losses(device: Document) -> Document:
    table = ConnectionTable.model_validate({"rooms": device["rooms"], "kind": CROSS_FLOODING, **device["given"]})
    stretches = [area_and_loss(stretch) for stretch in (table, *table.series)]
    area, water = stretches[0][0], cross_flooding.series_loss(stretches)
    air = cross_flooding.air_loss(area, table.air_pipe_area, table.air_pipe_k or 0.0) if table.air_pipe_area else 0.0
    return {
        "name": device["name"],
        "stretches": [{"area": own_area, "k": loss} for own_area, loss in stretches],
        "k": water,
        "k_air": air,
        "F": cross_flooding.speed_factor(water + air),
    }


def _crossing(flooder: Flooder, device: Connection, breached: str, filled: str) -> Document | None:
    """One room open to the sea, and the other filling through this device alone. None if no water crosses."""
    arrangement = flooder.arrangement
    source, target = (arrangement.network.spread(arrangement.room_set([name])) for name in (breached, filled))
    if source & target:
        return None
    summaries = flooder.summarise([arrangement.state(wet, 0) for wet in (source, source | target)])
    before, after = (describe(arrangement, flooder.loading, pair, 0).waterplane for pair in summaries)
    if before is None or after is None:
        return None
    head = min(-flooder.height_range(rooms, before)[0] for rooms in (target, arrangement.room_set([breached])))
    if device.at is not None:
        head = min(head, -float(before.height_of(np.array(device.at))))
    if head <= 0.0:
        return None
    volume, final_head = flooder.water_in(target, after), min(head, max(0.0, -flooder.height_range(target, after)[1]))
    seconds = cross_flooding.equalisation_time(volume, device.conductance, head, final_head)
    return {"breached": breached, "volume": volume, "head": head, "final_head": final_head, "seconds": seconds}


def _times(result: Result) -> Iterator[Document]:
    for number, device in enumerate(result.ship.arrangement.connections):
        for name, index in result.conditions.items() if device.kind == CROSS_FLOODING else ():
            both = [_crossing(index.judge.stages.flooder, device, *device.rooms[::way]) for way in (1, -1)]
            if found := [crossing for crossing in both if crossing]:
                slower = max(found, key=lambda crossing: round(crossing["seconds"], 3))
                yield {"connection": number, "condition": name, **slower}


def devices_record(result: Result) -> Document:
    timing = result.ship.timing
    return {
        "instantaneous": float(timing.instantaneous),
        "longest": float(timing.longest),
        "losses": [_losses(dict(device)) for device in result.ship.devices],
        "times": list(_times(result)),
    }
