// A message as it is delivered, and the invitation in it.

#include "bridge/connectors/mail/mime/reading.h"
#include "mapping/desk.h"
#include "tests/fuzz/fuzz.h"

namespace caviar::test {

void tryInput(std::string_view input) {
    const std::optional<service::Incoming> mail = mail::read(input, "mx.example.org");
    if (!mail || !mail->calendar) return;
    mapping::Desk desk("Europe/London", {"example.org"},
                       {{"oak", mapping::Role::Conference, "Oak Room", "oak@example.org", 8}});
    try {
        desk.receive(*mail->calendar);
    } catch (const ical::Invalid& invalid) {
        require(*invalid.what() != '\0');
    }
}

}  // namespace caviar::test
