"""The page of a day on which each of 200 rooms has six bookings."""

import gzip
import statistics
import tempfile
import time

from browsing import Reader
from harness import Site


def timeline(rooms=200, hours=(8, 9, 11, 13, 14, 16)):
    with tempfile.TemporaryDirectory() as folder:
        site = Site(folder, users=["alice"])
        entry = '{{ id = "r{0}", kind = "conference", name = "Room {0}", seats = 8 }},\n'
        site.edit("resource = [", "resource = [" + "".join(map(entry.format, range(rooms))))
        try:
            alice, reader = site.start().client("alice"), Reader(site, "alice")
            for room in range(rooms):
                for hour in hours:
                    span = [f"20300603T{each:02}0000" for each in (hour, hour + 1)]
                    alice.save(f"r{room}", f"{room}-{hour}", *span, title=f"Review {room}-{hour}")
            times, headers = [], reader.headers | {"Accept-Encoding": "gzip"}
            for _ in range(50):
                began = time.perf_counter()
                reader.connection.request("GET", "/?date=2030-06-03", headers=headers)
                sent = reader.connection.getresponse().read()
                times.append(1000 * (time.perf_counter() - began))
        finally:
            site.stop()
    page = gzip.decompress(sent)
    assert page.count(b"Review ") == rooms * len(hours)
    print(
        f"the timeline of {rooms} rooms: {statistics.median(times):.1f} ms, at worst"
        f" {max(times):.1f}; {len(sent) // 1000} kB sent, {len(page) // 1000} kB unpacked"
    )
