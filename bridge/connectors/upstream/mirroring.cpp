#include "bridge/connectors/upstream/mirroring.h"

#include <fmt/core.h>

#include "bridge/booking/booking_service.h"
#include "bridge/scheduling/outgoing_mail.h"
#include "bridge/site/events/external_bookings.h"
#include "bridge/site/events/object_writer.h"
#include "bridge/site/people/directory.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/model/alarms.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/model/occasions.h"
#include "mapping/privacy/privacy.h"
#include "mapping/scheduling/external_answers.h"
#include "mapping/scheduling/marks.h"

namespace caviar::service {
namespace {

using ical::Component;
using store::Record;
using store::Remote;
using Telling = UpstreamFault::Telling;

/// Searches the raw text, so that it also works on text that cannot be parsed.
bool mentionsResource(const SiteConfig& config, std::string_view text) {
    std::string flat = ical::lower(text);
    std::erase_if(flat, [](char each) { return static_cast<unsigned char>(each) <= ' '; });
    return flat.find("begin:vevent") != std::string::npos &&
           std::any_of(config.resources().begin(), config.resources().end(), [&](const auto& each) {
               return flat.find(each.email) != std::string::npos;
           });
}

mapping::Recognise recogniser(const Transaction& tx) {
    return [&tx](const std::string& address) { return recogniseEvenFormer(tx, address); };
}

bool invitesResource(const Transaction& tx, const Component& calendar) {
    return anyEntry(calendar, [&](const Component& entry) {
        const std::vector<const ical::Property*> lines = entry.all("ATTENDEE");
        return entry.name == "VEVENT" &&
               std::any_of(lines.begin(), lines.end(), [&](const ical::Property* each) {
                   return recogniseEvenFormer(tx, mapping::addressOf(*each)).isResource();
               });
    });
}

std::optional<Record> bookingFor(const Transaction& tx, const std::string& owner,
                                 const std::string& uid) {
    for (Record& each : tx.objects.withUid(onUpstream, uid)) {
        if (each.owner == owner) return std::move(each);
    }
    return {};
}

/// Ends the object's booking, unless the event is also at another path. A client moves an event to
/// another calendar by saving it there, and then deleting it here.
std::optional<Error> letGo(Transaction& tx, const Remote& remote, const std::string& actor) {
    const std::optional<Record> record =
        remote.uid.empty() ? std::nullopt : bookingFor(tx, remote.owner, remote.uid);
    if (record) tx.objects.dependOnUid(remote.uid);
    if (!record || store::Mirror(tx.database).remotesOf(remote.owner, remote.uid).size() > 1) {
        return {};
    }
    return BookingService(tx, actor).end(*record);
}

/// The log does not show a private title, but its owner must know which event is meant.
std::string subjectForLog(const Transaction& tx, const Component& calendar) {
    if (!mapping::hasPrivateEntry(calendar)) return titleOf(tx, calendar);
    return fmt::format("(private, {})", ical::shortened(mainEntryOf(calendar).text("DTSTART"), 30));
}

/// For an object of which only the booking is at hand.
Arrival arrivalOf(const Transaction& tx, const Remote& remote, const std::string& actor) {
    const std::optional<Record> record = bookingFor(tx, remote.owner, remote.uid);
    return {Arrival::Route::Upstream, record ? remote.owner : actor,
            record ? subjectForLog(tx, tx.read(*record).calendar()) : remote.path, remote.uid};
}

/// Distinguishes one attempt from another, whatever answers have been written in since.
std::string timesAsWritten(const std::optional<Component>& calendar) {
    std::string times;
    if (!calendar) return times;
    for (const Component* entry : calendar->entries()) {
        for (const char* name : {"DTSTART", "DTEND", "DURATION", "RRULE"}) {
            times += entry->text(name);
        }
    }
    return times;
}

class Inspection {
public:
    Inspection(Transaction& tx, const UpstreamObject& seen)
        : tx_(tx),
          seen_(seen),
          remote_(store::Mirror(tx.database).remote(seen.path).value_or(Remote{seen.path})) {}

    UpstreamResult run() {
        if (const std::optional<Record> ahead = changedHere()) {
            return {Outcome::outdated("its booking has changed here since"),
                    arrivalOf(tx_, remote_, seen_.user),
                    mapping::forOtherServer(tx_.read(*ahead).calendar(), recogniser(tx_)), false};
        }
        std::optional<Component> seen;
        try {
            seen = ical::parse(seen_.text);
            store::Savepoint whole(tx_.database);
            result_.refusal = take(mapping::withoutAnswers(*seen));
            if (!result_.refusal) whole.keep();
        } catch (const ical::Invalid& invalid) {
            unusable_ = true;
            if (seen || concernsSite(tx_, remote_.path, seen_.text)) {
                result_.refusal = errorOf(invalid);
            }
        }
        if (seen) conclude(*seen);
        result_.arrival = arrivalFor(seen);
        result_.outcome = outcomeOf(timesAsWritten(seen));
        note();
        return std::move(result_);
    }

private:
    /// A manager or the desk may have changed the booking since the upstream was last written to.
    std::optional<Record> changedHere() const {
        const bool same = !seen_.saved && !remote_.etag.empty() && remote_.etag == seen_.etag;
        const auto record = same ? bookingFor(tx_, remote_.owner, remote_.uid) : std::nullopt;
        return record && record->tag != remote_.tag ? record : std::nullopt;
    }

    std::optional<Error> take(Component calendar) {
        const std::string owner = invitesResource(tx_, calendar) ? ownerOf(calendar) : "";
        const std::string uid = owner.empty() ? "" : ical::uidOf(*calendar.entries().front());
        if (!remote_.uid.empty()) answered_ = calendar;
        owner_ = owner;
        if (uid != remote_.uid || owner != remote_.owner) {
            if (auto refusal = letGo(tx_, remote_, seen_.user)) return refusal;
            if (!remote_.uid.empty()) change_ = "freed";
        }
        std::optional<Error> refusal =
            owner.empty() ? std::nullopt : book(owner, std::move(calendar));
        if (!refusal) {
            remote_.owner = owner;
            remote_.uid = bookingFor(tx_, owner, uid) ? uid : "";
        }
        return refusal;
    }

    /// The calendar's owner, or whoever saved the event, if they are its organizer. Otherwise
    /// returns an empty string: the event is an attendee's copy.
    std::string ownerOf(const Component& calendar) {
        std::string organizer;
        for (const Component* entry : calendar.entries()) {
            if (organizer.empty()) organizer = mapping::organizerOf(*entry);
        }
        const std::string uid = ical::uidOf(*calendar.entries().front());
        const bool booked = !tx_.objects.bookingsWithUid(uid).empty();
        const std::string host =
            store::Mirror(tx_.database).ownerOf(remote_.path).value_or(store::UpstreamLogin{}).user;
        for (const std::string& each : {remote_.owner, host, seen_.user}) {
            const std::optional<store::User> user = tx_.users.named(each);
            if (!user || !user->isActive()) continue;
            // A shared calendar may appear in the home of every user who shares it.
            if (organizer.empty() ? !booked || bookingFor(tx_, each, uid)
                                  : organizer == user->email ||
                                        store::Mirror(tx_.database).hasAddress(each, organizer)) {
                return each;
            }
        }
        const std::string user = seen_.saved || host.empty() ? seen_.user : host;
        const std::string own = tx_.users.named(user).value_or(store::User{}).email;
        passedOver_ = "it is an attendee's copy";
        if (!booked && !mapping::isListed(calendar, own) &&
            (seen_.saved || isStrangersEventToCome(calendar, organizer))) {
            result_.doubt = tx_.config.words()("upstream.other_organizer", user, organizer, own);
        }
        return "";
    }

    /// Users' events are excluded: they are booked when their own calendar is reconciled.
    bool isStrangersEventToCome(const Component& calendar, const std::string& organizer) const {
        try {
            return !tx_.users.withEmail(organizer) &&
                   !isOver({calendar, tx_.config.zone(), tx_.config.limits()});
        } catch (const ical::Invalid&) {
            return true;
        }
    }

    bool isOver(const ical::Object& event) const {
        return mapping::endOf(event.timeline()) < tx_.now ||
               mapping::occasionsOf(event.timeline()).empty();
    }

    std::optional<Error> book(const std::string& owner, Component calendar) {
        const std::optional<Record> stored =
            bookingFor(tx_, owner, ical::uidOf(*calendar.entries().front()));
        const ical::Object event(std::move(calendar), tx_.config.zone(), tx_.config.limits());
        ical::requireSize(event.text().size(), tx_.config.limits());
        if (!stored && !seen_.saved && isOver(event)) {
            passedOver_ = "it is over, or cancelled";
            return {};
        }

        const store::Calendar external = externalCalendar(tx_, onUpstream);
        BookingService bookings(tx_, seen_.user);
        const bool amended =
            stored && isAmendment(bookings.revise(*stored, Cause::Save).event, event);
        const Record blank{.name = freeName(tx_, external.id, event.uid()), .owner = owner};
        Revision revision{external, stored.value_or(blank), event,
                          amended ? Cause::Amendment : Cause::Save};
        if (auto refusal = bookings.save(revision)) return refusal;
        answered_ = ical::parse(tx_.objects.data(revision.record.id));
        declined_ = std::move(revision.declined);
        passedOver_ = "it says nothing new";
        if (!amended) change_ = stored ? "changed" : "booked";
        return {};
    }

    /// A dismissed alarm, an attendee's answer, or the upstream's own way to write the same.
    bool isAmendment(const ical::Object& stored, const ical::Object& event) const {
        return (!seen_.saved || mapping::acknowledgesAlarm(stored.calendar(), event.calendar())) &&
               contentDigest(stored, mapping::Answers::Ignored) ==
                   contentDigest(event, mapping::Answers::Ignored);
    }

    void conclude(const Component& seen) {
        const mapping::Recognise recognise = recogniser(tx_);
        if (result_.refusal) {
            answered_ =
                mapping::refusedWhole(mapping::withoutAnswers(seen), result_.refusal->message,
                                      recognise, tx_.config.words());
        }
        if (!answered_) return;
        result_.text = mapping::forOtherServer(*answered_, recognise);
        result_.agrees = answersIn(*answered_, recognise) == answersIn(seen, recognise);
    }

    Arrival arrivalFor(const std::optional<Component>& seen) const {
        Arrival arrival = arrivalOf(tx_, remote_, seen_.user);
        const std::optional<store::UpstreamLogin> home =
            store::Mirror(tx_.database).ownerOf(remote_.path);
        if (remote_.uid.empty() && home && !seen_.saved) arrival.sender = home->user;
        if (!owner_.empty()) arrival.sender = owner_;
        if (seen && !seen->entries().empty()) {
            arrival.subject = subjectForLog(tx_, *seen);
            arrival.uid = ical::uidOf(*seen->entries().front());
        }
        return arrival;
    }

    Outcome outcomeOf(const std::string& times) {
        if (const std::optional<UpstreamFault> fault = faultOf(times)) {
            return reportUpstreamFault(tx_, result_.arrival, remote_.path, *fault);
        }
        return change_.empty() ? Outcome::outdated(passedOver_)
                               : reportUpstreamChange(tx_, result_.arrival, change_);
    }

    std::optional<UpstreamFault> faultOf(const std::string& times) const {
        if (const std::optional<Error>& refusal = result_.refusal) {
            return UpstreamFault{unusable_ ? Outcome::Kind::Unusable : Outcome::Kind::Refused,
                                 seen_.saved ? Telling::Answered : Telling::Mail, refusal->message,
                                 (unusable_ ? refusal->message : refusal->code) + times,
                                 remote_.uid.empty() ? tx_.config.words()("upstream.unbooked")
                                                     : tx_.config.words()("upstream.unchanged")};
        }
        if (!result_.doubt.empty()) {
            return UpstreamFault{Outcome::Kind::Refused, Telling::Mail, result_.doubt, "organizer",
                                 tx_.config.words()("upstream.check_address")};
        }
        if (declined_.empty()) return {};
        UpstreamFault fault{Outcome::Kind::Refused, Telling::Replied, "", times};
        for (const auto& [address, error] : declined_) {
            fault.reason += (fault.reason.empty() ? "" : " ") + error.message;
            fault.key += address + error.code;
        }
        return fault;
    }

    /// Stores what was seen. The ETag stays empty (pending) until the upstream has the answers.
    void note() {
        if (remote_.etag != seen_.etag) remote_.formerEtag.clear();
        remote_.etag = result_.agrees ? seen_.etag : "";
        const std::optional<Record> record = bookingFor(tx_, remote_.owner, remote_.uid);
        remote_.tag = record ? record->tag : "";
        store::Mirror(tx_.database).save(remote_);
        for (Remote& twin : store::Mirror(tx_.database).remotesOf(remote_.owner, remote_.uid)) {
            twin.tag = remote_.tag;  // A second copy is its owner's, and is not overwritten.
            store::Mirror(tx_.database).save(twin);
        }
    }

    Transaction& tx_;
    const UpstreamObject& seen_;
    Remote remote_;
    std::optional<Component> answered_;
    std::string owner_;   ///< The event's current owner, if it asks for a booking.
    std::string change_;  ///< What was done to its booking, if anything.
    std::string passedOver_ = "it invites no resource";  ///< Why nothing was done otherwise.
    std::map<std::string, Error> declined_;
    bool unusable_ = false;
    UpstreamResult result_{Outcome::outdated(passedOver_), {}};
};

}  // namespace

bool concernsSite(const Transaction& tx, const std::string& path, std::string_view text) {
    if (mentionsResource(tx.config, text)) return true;
    if (!store::Mirror(tx.database).remote(path).value_or(Remote{}).uid.empty()) return true;
    try {
        return invitesResource(tx, ical::parse(text));  // By a former address, or in UTF-16.
    } catch (const ical::Invalid&) {
        return false;
    }
}

UpstreamResult takeUpstreamObject(Transaction& tx, const UpstreamObject& seen) {
    return Inspection(tx, seen).run();
}

std::vector<Remote> remotesAt(const Transaction& tx, const std::string& path) {
    std::vector<Remote> found =
        store::Mirror(tx.database).remotesUnder(path.ends_with('/') ? path : path + '/');
    if (std::optional<Remote> own = store::Mirror(tx.database).remote(path)) {
        found.push_back(std::move(*own));
    }
    return found;
}

UpstreamResult takeLoss(Transaction& tx, const std::string& path, const std::string& actor,
                        bool asked) {
    UpstreamResult result{Outcome::outdated("it had no booking"),
                          {Arrival::Route::Upstream, actor, path}};
    // A registration can go only after the bookings that need it.
    for (const bool last : {false, true}) {
        for (Remote& each : remotesAt(tx, path)) {
            const bool booked = !each.uid.empty();
            const Arrival arrival = booked ? arrivalOf(tx, each, actor) : result.arrival;
            std::optional<Error> refusal = letGo(tx, each, actor);
            each.etag.clear();
            refusal ? store::Mirror(tx.database).save(each)
                    : store::Mirror(tx.database).forget(each);
            if (refusal && last) {
                Outcome outcome = reportUpstreamFault(
                    tx, arrival, each.path,
                    {Outcome::Kind::Refused, asked ? Telling::Answered : Telling::Mail,
                     refusal->message, "gone", tx.config.words()("upstream.deleted")});
                if (!result.refusal) result = {std::move(outcome), arrival, "", true, refusal};
            } else if (booked && !refusal && !result.refusal &&
                       !bookingFor(tx, each.owner, each.uid)) {
                result.outcome = reportUpstreamChange(tx, arrival, "freed");
            }
        }
    }
    return result;
}

Outcome takeDenial(Transaction& tx, const std::string& path, const std::string& actor) {
    const Remote remote = store::Mirror(tx.database).remote(path).value_or(Remote{path});
    if (remote.uid.empty()) return Outcome::outdated("it has no booking");
    return reportUpstreamFault(
        tx, arrivalOf(tx, remote, actor), path,
        {Outcome::Kind::Unusable, Telling::Mail, tx.config.words()("upstream.denied"), "denied",
         tx.config.words()("upstream.denied_text")});
}

}  // namespace caviar::service
