#include "bridge/service/books.h"

#include <fmt/core.h>

#include "bridge/service/rules/warden.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/marks.h"
#include "mapping/wording.h"

namespace caviar::service {
namespace {

std::optional<store::Record> unlessPrivate(const Work& work, const core::Meeting& booking) {
    std::optional<store::Record> record = work.objects.find(objectIdOf(booking.text()));
    return record && !record->is(store::Record::Private) ? record : std::nullopt;
}

bool isInDates(core::Operation operation) {
    using core::Operation;
    return operation == Operation::BookDiningRoom || operation == Operation::CancelDiningRoom ||
           operation == Operation::CreateVisitor || operation == Operation::DestroyVisitor ||
           operation == Operation::BookHotelRoom || operation == Operation::CancelHotelRoom ||
           operation == Operation::DeleteVisitor;
}

}  // namespace

bool StoredBooks::attempt(const std::function<bool()>& change) {
    store::Savepoint whole(work_.database);
    if (!change()) return false;
    whole.keep();
    return true;
}

core::Intervals StoredBooks::barred(const mapping::Resource& resource, core::Interval span) const {
    return barredIn(work_, resource, span);
}

std::string StoredBooks::ownerOf(const core::Meeting& booking) const {
    const auto record = unlessPrivate(work_, booking);
    return record ? work_.users.named(record->owner).value_or(store::User{}).fullName : "";
}

std::optional<std::string> StoredBooks::titleOf(const core::Meeting& booking) const {
    const auto record = unlessPrivate(work_, booking);
    if (!record) return {};
    ical::Component calendar = ical::parse(work_.objects.data(record->id));
    mapping::hideMarks(calendar);
    return calendar.entries().front()->text("SUMMARY");
}

Error errorOf(mapping::Reason reason) {
    return {403, std::move(reason.sentence), {}, "", std::move(reason.code), reason.law};
}

mapping::Reason reasonOf(const Error& error) {
    return {error.code.empty() ? "invalid" : error.code, error.message, error.law};
}

Error refusal(core::Code code, std::string sentence) {
    return errorOf(mapping::reasonOf(code, std::move(sentence)));
}

void writeJournal(Work& work, const std::string& actor, const std::string& uid,
                  const std::vector<core::Step>& steps) {
    for (const core::Step& step : steps) {
        std::string detail;
        for (const std::string& part :
             {step.resource, step.visitor,
              mapping::timesWords(step.when,
                                  isInDates(step.operation) ? nullptr : work.setup.zone().get())}) {
            if (!part.empty()) detail.append(detail.empty() ? "" : ", ").append(part);
        }
        work.journal.add(
            {mapping::tickOf(work.now), actor, std::string(nameOf(step.operation)), uid, detail});
    }
}

std::string describeBooking(const Work& work, const store::Record& record) {
    const ical::Object event = work.read(record);
    return mapping::printable(
        fmt::format("{} by {}, {} (UID {})", ical::inQuotes(event.mainEntry().text("SUMMARY")),
                    record.owner, whenWords(event, work.setup.siteZone()), record.uid));
}

}  // namespace caviar::service
