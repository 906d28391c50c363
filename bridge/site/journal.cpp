#include "bridge/site/journal.h"

#include <fmt/core.h>

#include "bridge/store/journal.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

bool isInDates(core::Operation operation) {
    using core::Operation;
    return operation == Operation::BookDiningRoom || operation == Operation::CancelDiningRoom ||
           operation == Operation::CreateVisitor || operation == Operation::DestroyVisitor ||
           operation == Operation::BookHotelRoom || operation == Operation::CancelHotelRoom ||
           operation == Operation::DeleteVisitor;
}

}  // namespace

void writeJournal(Transaction& tx, const std::string& actor, const std::string& uid,
                  const std::vector<core::Step>& steps) {
    for (const core::Step& step : steps) {
        std::string detail;
        for (const std::string& part :
             {step.resource, step.visitor,
              mapping::timesWords(step.when,
                                  isInDates(step.operation) ? nullptr : tx.config.zone().get())}) {
            if (!part.empty()) detail.append(detail.empty() ? "" : ", ").append(part);
        }
        store::Journal(tx.database)
            .add(
                {mapping::tickOf(tx.now), actor, std::string(nameOf(step.operation)), uid, detail});
    }
}

std::string describeBooking(const Transaction& tx, const store::Record& record) {
    const ical::Object event = tx.read(record);
    return mapping::printable(
        fmt::format("{} by {}, {} (UID {})", ical::inQuotes(event.mainEntry().text("SUMMARY")),
                    record.owner, whenWords(event, tx.config.siteZone()), record.uid));
}

}  // namespace caviar::service
