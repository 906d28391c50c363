"""Notes in a description as people and their programs write them, and the dining room's reply."""

import json
import re

from events import attendee, values
from mailing import deliver, letter, request
from ruling import span

TEAMS = "_" * 40 + "\nMicrosoft Teams meeting\nMeeting ID: 123"
MEET = "-::~:~::~:~:~::-\nJoin with Google Meet"
BOTH = "2 vegan; no nuts"
LUNCHES = {
    "Lunch: 2 vegan\nAgenda: budget\nLUNCH : no nuts": BOTH,
    "lunch:\n- 2 vegan\n- no nuts\n\nSee you there": BOTH,
    "Lunch: 2 vegan\nno nuts\nSeats: 3\nSee you": BOTH,
    "Lunch\n1. 2 vegan\n2) no nuts": BOTH,
    "*Lunch:* 2 vegan\n\nno nuts\n\nSee you": BOTH,
    f"Lunch:\n\n  *   2 vegan\n  *   no nuts\n\n{TEAMS}": BOTH,
    "Lunch\u00a0:\n\n·\t2 vegan\n\n·\tno nuts\n\n \n\nRegards": BOTH,
    "Lunch:\n\nsoup\n\nfish\n\n \n\nRegards": "soup; fish",
    f"Lunch: soup\n{MEET}": "soup",
    "<b>Lunch:</b><br><ul><li>2&nbsp;vegan</li><li><p>no nuts</p></li></ul><br>Bye": BOTH,
    "<p>Hi</p><p>Lunch: fish &amp; chips &#8211; <5</p><p>Agenda: none</p>": "fish & chips – <5",
    "Lunch:\nVera <vera@guest.example>: no fish": "Vera <vera@guest.example>: no fish",
    "Lunch for Vera: no fish\n\nAllergies: celery": "Lunch for Vera: no fish; Allergies: celery",
    "- Welcome\n- Lunch: soup\n    - no celery\n- Budget": "soup; no celery",
    "Seats: 4, Lunch: no nuts": "no nuts",
    "Allergy - Vera peanuts": "Allergy - Vera peanuts",
    "Lunch: soup\nSeats: 4\n- Vera no nuts": "soup; Vera no nuts",
    "Mittagessen: 2x vegan": "Mittagessen: 2x vegan",
    "Lunch at 12:30\nLunchtime talk: budgets": "",
}
EQUIPMENT = {
    "Equipment: projector\nPlease be on time\nequipment : easel": "projector, easel",
    "Equipment:\n• projector\n• easel\nLunch: soup": "projector, easel",
    "Equipment:<ol><li>projector</li><li>easel</li></ol>Thanks": "projector, easel",
}


def described(text, name="DESCRIPTION"):
    return name + ":" + re.sub(r"([,;])", r"\\\1", text).replace("\n", "\\n")


def column(site, report, name):
    june = ("--from", "2030-06-01", "--to", "2030-06-30", "--format", "json")
    return [row[name] for row in json.loads(site.run("report", report, *june).stdout)]


def test_notes_are_read_as_people_write_them(site, alice):
    for room, cases in (("terrace", LUNCHES), ("oak", EQUIPMENT)):
        for day, text in enumerate(cases, 1):
            when = span("1200", "1300", f"203006{day:02}")
            assert alice.save(room, f"{room}{day}", *when, described(text)).status == 201
    assert column(site, "catering", "lunch") == list(LUNCHES.values())
    assert column(site, "equipment", "equipment") == list(EQUIPMENT.values())


def test_the_kitchen_gets_all_of_a_long_text_from_outlooks_html(site, alice):
    guests = [f"guest {number} eats anything" for number in range(90)] + ["Vera: no celery"]
    html = "<html><style>p {}</style><body><p>Seats:\n4</p><p>Lunch:</p><p>{}</p></body></html>"
    text = html.replace("<p>{}", "<p>" + "<br>".join(guests))
    alice.save("terrace", "a", *span("1200", "1300"), described(text, "X-ALT-DESC"))
    assert column(site, "catering", "lunch") == ["; ".join(guests)]
    assert column(site, "catering", "places") == [4]


def test_each_change_of_the_order_is_repeated_in_the_inbox(alice):
    for lunch in ("soup", "soup", "soup\n- no celery"):
        alice.invite("a", ["terrace"], *span("1200", "1300"), described("Lunch: " + lunch))
    said = [re.search("Lunch: .*", values(each, "COMMENT")[0])[0] for each in alice.inbox()]
    assert sorted(said) == ["Lunch: soup", "Lunch: soup; no celery"]


def test_a_booking_from_format_5_holds_what_it_did_and_its_whole_text_is_reported(site, alice):
    alice.save("terrace", "a", *span("1200", "1300"), described("Lunch: soup"))
    site.sql("UPDATE texts SET data = replace(data, 'soup', 'soup\\nLunch: no celery')")
    site.sql("UPDATE texts SET booking = replace(booking, 'NOTES:whole', 'X:')")
    site.run("check")
    assert column(site, "catering", "lunch") == ["soup; no celery"]


def test_the_dining_rooms_reply_repeats_the_order(mail_site, sink):
    def reply(number, *lines):
        when = (*span("1200", "1300"), f"SEQUENCE:{number}")
        text = request("a", *when, *lines, invite=["terrace"], title="Lunch for 20")
        deliver(mail_site, letter(text, to=["terrace"]))
        [mail] = sink.take(mail_site)
        assert attendee(mail.calendar, "terrace")["PARTSTAT"] == "ACCEPTED"
        assert "To change the order" in values(mail.calendar, "COMMENT")[0]
        return mail.text

    assert re.search("Mon 3 Jun 2030: 1 seat\\.\\s+There is no lunch text", reply(0))
    long = "soup " * 300 + "and no celery"
    text = reply(1, described(f"Seats: 5\nLunch: 2 vegan\n- {long}"))
    assert "5 seats" in text and f"Lunch: 2 vegan; {long}" in text
