#include "bridge/site/events/booking_store.h"

#include "bridge/site/agenda/availability.h"
#include "mapping/ical/parser.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

std::optional<store::Record> unlessPrivate(const Transaction& tx, const core::Meeting& booking) {
    std::optional<store::Record> record = tx.objects.find(objectIdOf(booking.text()));
    return record && !record->is(store::Record::Private) ? record : std::nullopt;
}

}  // namespace

core::Site SqlBookingStore::site() {
    return draft_ ? core::Site(*draft_, tx_.config) : tx_.site();
}

bool SqlBookingStore::attempt(const std::function<bool()>& change) {
    store::DraftLedger& draft = draft_.emplace(tx_.ledger);
    const bool kept = change();
    if (kept) draft.save();
    draft_.reset();
    return kept;
}

core::Intervals SqlBookingStore::barred(const mapping::Resource& resource,
                                        core::Interval span) const {
    return barredIn(tx_, resource, span);
}

std::string SqlBookingStore::ownerOf(const core::Meeting& booking) const {
    const auto record = unlessPrivate(tx_, booking);
    return record ? tx_.users.named(record->owner).value_or(store::User{}).fullName : "";
}

std::optional<std::string> SqlBookingStore::titleOf(const core::Meeting& booking) const {
    const auto record = unlessPrivate(tx_, booking);
    if (!record) return {};
    ical::Component calendar = ical::parse(tx_.objects.data(record->id));
    mapping::hideMarks(calendar);
    return calendar.entries().front()->text("SUMMARY");
}

Error errorOf(mapping::Reason reason) {
    return {Error::Refused, std::move(reason.sentence), std::move(reason.code), reason.law};
}

mapping::Reason reasonOf(const Error& error) {
    return {error.code.empty() ? "invalid" : error.code, error.message, error.law};
}

Error refusal(core::Code code, std::string sentence) {
    return errorOf(mapping::reasonOf(code, std::move(sentence)));
}

}  // namespace caviar::service
