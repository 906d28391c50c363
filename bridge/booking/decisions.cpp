#include "bridge/booking/decisions.h"

#include "bridge/booking/booking_service.h"
#include "bridge/scheduling/organizer_notices.h"
#include "bridge/scheduling/requests.h"
#include "bridge/site/people/access.h"
#include "bridge/store/journal.h"
#include "mapping/editing/edits.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::Request;

std::optional<bool> saidBy(const ical::Component& entry, const std::string& address) {
    const ical::Property* line = mapping::attendee(entry, address);
    const std::string answer = line != nullptr ? mapping::partstatOf(*line) : "";
    return answer == "ACCEPTED" || answer == "DECLINED" ? std::optional(answer == "ACCEPTED")
                                                        : std::nullopt;
}

}  // namespace

std::optional<Error> takeAway(Transaction& tx, const std::string& actor, const store::Record& event,
                              const config::Resource& resource, core::Code code,
                              const std::string& words) {
    store::Savepoint whole(tx.database);
    tellOrganizer(tx, event, resource, {"news.lost", words, "DECLINED"});
    BookingService bookings(tx, actor);
    Revision revision = bookings.revise(event, Cause::Decision);
    revision.adjust = [&](mapping::Party& each) {
        if (each.isResource() && each.id == resource.id) each.refused = nameOf(code);
    };
    std::optional<Error> error =
        revision.calendar.owner == resource.id ? bookings.end(event) : bookings.save(revision);
    if (!error) whole.keep();
    return error;
}

std::optional<Error> decide(Transaction& tx, const store::User& manager, const Request& request,
                            bool approved, const std::string& note) {
    const mapping::Words& say = tx.config.words();
    const config::Resource* resource = tx.config.resource(request.resource);
    if (resource == nullptr || !manages(manager, *resource)) {
        return forbidden(say("approval.not_manager"));
    }
    const store::Record event = tx.objects.find(request.event).value();
    const std::string words =
        mapping::joined({say(approved ? "approval.approved" : "approval.rejected", manager.fullName,
                             resource->name),
                         note},
                        " ");
    store::Savepoint whole(tx.database);
    store::Journal(tx.database)
        .add({mapping::tickOf(tx.now), manager.name, approved ? "Approve" : "Reject", event.uid,
              resource->id});
    std::optional<Error> error;
    if (approved) {
        BookingService bookings(tx, manager.name);
        Revision revision = bookings.revise(event, Cause::Decision);
        if (revision.calendar.owner == resource->id) {
            revision.event =
                tx.objectOf(mapping::withStatus(revision.event.calendar(), "CONFIRMED"));
        }
        revision.adjust = [&](mapping::Party& each) {
            each.pending = each.pending && each.id != resource->id;
        };
        error = bookings.save(revision);
        tellOrganizer(tx, revision.record, *resource, {"news.approved", words, "ACCEPTED"});
    } else {
        error = takeAway(tx, manager.name, event, *resource, core::Code::Rejected, words);
    }
    if (!error) whole.keep();
    return error;
}

std::optional<Ruling> answerIn(const Transaction& tx, const store::User& user,
                               const WriteTarget& target, const ical::Object& sent) {
    if (!target.record.exists() || target.record.isSlip()) return {};
    const ical::Component& entry = sent.mainEntry();
    if (target.calendar.isPersonal()) {
        const auto request = target.record.uid.starts_with("approval-")
                                 ? store::Requests(tx.database).withUid(target.record.uid)
                                 : std::nullopt;
        const std::optional<bool> approved = request ? saidBy(entry, user.email) : std::nullopt;
        return approved ? std::optional(Ruling{*request, *approved}) : std::nullopt;
    }
    for (const Request& each : store::Requests(tx.database).of(tx.eventOf(target.record).id)) {
        const config::Resource* resource = tx.config.resource(each.resource);
        if (each.kind != Request::Kind::Approval || each.resource != target.calendar.owner ||
            !manages(user, *resource) || target.record.owner == user.name) {
            continue;
        }
        if (mapping::isCancelled(entry) || saidBy(entry, resource->email) == false) {
            return Ruling{each, false};
        }
        const bool agrees =
            entry.keyword("STATUS") == "CONFIRMED" || saidBy(entry, resource->email) == true;
        if (agrees && mapping::timesDigest(sent) == mapping::timesDigest(tx.read(target.record))) {
            return Ruling{each, true};
        }
    }
    return {};
}

void expireRequests(Transaction& tx) {
    for (const Request& each : store::Requests(tx.database).expired(mapping::tickOf(tx.now))) {
        const config::Resource* resource = tx.config.resource(each.resource);
        const std::optional<store::Record> event = tx.objects.find(each.event);
        if (each.kind == Request::Kind::Approval && resource != nullptr && event) {
            // This is refused if other bookings depend on the registration, which then stays.
            (void)takeAway(tx, bySiteRules, *event, *resource, core::Code::NotApproved,
                           tx.config.words()("approval.expired", resource->name));
        }
        dropRequest(tx, each);
    }
}

}  // namespace caviar::service
