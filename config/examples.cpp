#include "config/examples.h"

#include <fmt/core.h>

namespace caviar::config {

std::string exampleFile(std::string_view timezone) {
    return fmt::format(
        R"(# caviar's configuration. After a change, send the server SIGHUP or restart it.
# Paths are relative to this file. A commented key shows its default or an example.

[site]
name = "Example Works"
timezone = "{}"
domains = ["example.org"]        # your mail domains; everyone else is a visitor
registration = "automatic"       # or "required": only reception registers visitors
# language = "en"                # or "de": of pages, displays, refusals and mail
# address = "1 Example Road"     # on each visitor's page, with:
# directions = "The entrance is behind the station."
# visit_link_days = 14           # for which that page outlasts the visit

[server]
listen = "127.0.0.1:5232"        # beyond loopback, give a certificate or set behind_proxy
# public_url = "https://calendar.example.org"
# tls_certificate = "fullchain.pem"
# tls_key = "privkey.pem"
# behind_proxy = false           # true if a reverse proxy in front does the TLS
# refusals = "auto"              # or "status", "slip": how a refusal reaches the client
# public_free_busy = "nobody"    # or "resources", "everyone": whose is shown without a login

[storage]
url = "sqlite:caviar.db"         # or "postgresql://caviar@db.example.org/caviar", for several servers

# Invitations from Outlook and Google, and mail to visitors.
# [mail]
# smtp = "smtp://127.0.0.1:25"   # also smtps:// and smtp+starttls://
# from = "bookings@example.org"
# trusted_authserv = "mx.example.org"  # the server that writes Authentication-Results
# lmtp = "127.0.0.1:2424"        # for Postfix; or, with imap_user and imap_password:
# imap = "imaps://mail.example.org/INBOX"
# reminder_minutes = 60

# People keep their calendars and passwords on this server, and reach it through caviar.
# [upstream]
# url = "https://cloud.example.org/remote.php/dav/"

# A timetable whose events hold a room.
# [[source]]
# resource = "oak"
# url = "https://timetable.example.org/oak.ics"

# A number that notices show as {{temperature}}. Feed it with "caviar value set".
# [[value]]
# name = "temperature"
# unit = "°C"
# min = -40
# max = 50

# Rules for all resources. Each can also stand on one [[resource]], where false lifts a limit.
# [policy]
# hours = "Mon-Fri 08:00-18:00"
# horizon_days = 180
# max_minutes = 480
# check_in_minutes = 10

# Inviting any-room@ gets the smallest free room that fits.
# [[pool]]
# id = "any-room"

# [retention]
# visitor_days = 180
# booking_days = 730

# [limits]
# object_bytes = 4194304
# attendees = 1000
# occurrences = 20000            # in a series that ends
# finest_rule = "daily"          # or "hourly": how often a booking may repeat
# xml_depth = 32
# request_seconds = 30           # to send a request

# One of these for each room, vehicle or desk.
[[resource]]
id = "oak"
kind = "conference"              # or "dining", "hotel", "transport", "reception"
name = "Oak Room"
email = "oak@example.org"        # the address that people invite
seats = 8
equipment = ["projector"]
# location = "First floor"
# managers = ["alice"]           # users who may change anyone's booking of it
)",
        timezone);
}

std::string demoFile(std::string_view timezone) {
    return fmt::format(R"(resource = [
  {{ id = "oak", kind = "conference", name = "Oak Room", location = "Ground floor", seats = 8, equipment = ["projector"], managers = ["dana"] }},
  {{ id = "birch", kind = "conference", name = "Birch Room", location = "Ground floor", seats = 12, equipment = ["projector", "video link"] }},
  {{ id = "elm", kind = "conference", name = "Elm Room", location = "First floor", seats = 4, equipment = ["whiteboard"] }},
  {{ id = "maple", kind = "conference", name = "Maple Room", location = "First floor", seats = 6, equipment = ["video link", "whiteboard"] }},
  {{ id = "cedar", kind = "conference", name = "Cedar Hall", location = "Annex", seats = 40, equipment = ["projector", "video link"] }},
  {{ id = "willow", kind = "conference", name = "Willow Booth", location = "Annex", seats = 2 }},
  {{ id = "terrace", kind = "dining", name = "Terrace", seats = 16 }},
  {{ id = "lodge-1", kind = "hotel", name = "Lodge 1" }},
  {{ id = "lodge-2", kind = "hotel", name = "Lodge 2" }},
  {{ id = "minibus", kind = "transport", name = "Minibus", seats = 6 }},
  {{ id = "reception", kind = "reception", name = "Reception" }},
]
value = [
  {{ name = "parking", min = 0, max = 60 }},
  {{ name = "temperature", unit = "°C", min = -40, max = 50 }},
]

[site]
name = "Example Works"
timezone = "{}"
domains = ["example.org"]
address = "1 Example Road, Exampleton"
directions = "From the station, cross the footbridge and keep left. Reception is in the brick building."
)",
                       timezone);
}

}  // namespace caviar::config
