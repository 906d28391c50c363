#include "bridge/service/mirroring.h"

#include <fmt/core.h>

#include "bridge/service/directory.h"
#include "bridge/service/elsewhere.h"
#include "bridge/service/shelf.h"
#include "mapping/alarms.h"
#include "mapping/comparison.h"
#include "mapping/entry.h"
#include "mapping/ical/parser.h"
#include "mapping/ical/text.h"
#include "mapping/marks.h"
#include "mapping/occasions.h"
#include "mapping/outcome_elsewhere.h"

namespace caviar::service {
namespace {

using ical::Component;
using store::Record;
using store::Remote;

/// It also sees into text that cannot be parsed.
bool mentionsResource(const Setup& setup, std::string_view text) {
    std::string flat = ical::lower(text);
    std::erase_if(flat, [](char each) { return static_cast<unsigned char>(each) <= ' '; });
    return flat.find("begin:vevent") != std::string::npos &&
           std::any_of(setup.resources().begin(), setup.resources().end(), [&](const auto& each) {
               return flat.find(each.email) != std::string::npos;
           });
}

mapping::Recognise recogniser(const Work& work) {
    return [&work](const std::string& address) { return recogniseEvenFormer(work, address); };
}

bool invitesResource(const Work& work, const Component& calendar) {
    return anyEntry(calendar, [&](const Component& entry) {
        const std::vector<const ical::Property*> lines = entry.all("ATTENDEE");
        return entry.name == "VEVENT" &&
               std::any_of(lines.begin(), lines.end(), [&](const ical::Property* each) {
                   return recogniseEvenFormer(work, mapping::addressOf(*each)).isResource();
               });
    });
}

std::optional<Record> bookingFor(const Work& work, const std::string& owner,
                                 const std::string& uid) {
    for (Record& each : work.objects.withUid(onUpstream, uid)) {
        if (each.owner == owner) return std::move(each);
    }
    return {};
}

/// A client moves an event to another calendar by saving it there, and then deleting it here.
std::optional<Error> letGo(Work& work, const Remote& remote, const std::string& actor) {
    const std::optional<Record> record =
        remote.uid.empty() ? std::nullopt : bookingFor(work, remote.owner, remote.uid);
    if (record) work.objects.dependOnUid(remote.uid);
    if (!record || work.mirror.remotesOf(remote.owner, remote.uid).size() > 1) return {};
    return Bookings(work, actor).end(*record);
}

class Inspection {
public:
    Inspection(Work& work, const Sighting& sighting)
        : work_(work),
          sighting_(sighting),
          remote_(work.mirror.remote(sighting.path).value_or(Remote{sighting.path})) {}

    Finding run() {
        if (const std::optional<Record> ahead = changedHere()) {
            return {mapping::forOtherServer(work_.read(*ahead).calendar(), recogniser(work_)),
                    false};
        }
        std::optional<Component> seen;
        try {
            seen = ical::parse(sighting_.text);
            store::Savepoint whole(work_.database);
            finding_.refusal = take(mapping::withoutOutcome(*seen));
            if (!finding_.refusal) whole.keep();
        } catch (const ical::Invalid& invalid) {
            if (seen || concernsSite(work_, remote_.path, sighting_.text)) {
                finding_.refusal = caldav::errorOf(invalid);
            }
        }
        if (seen) conclude(*seen);
        note();
        return std::move(finding_);
    }

private:
    /// A manager or the desk may have changed the booking since the upstream was last written to.
    std::optional<Record> changedHere() const {
        const bool same =
            !sighting_.saved && !remote_.etag.empty() && remote_.etag == sighting_.etag;
        const auto record = same ? bookingFor(work_, remote_.owner, remote_.uid) : std::nullopt;
        return record && record->tag != remote_.tag ? record : std::nullopt;
    }

    std::optional<Error> take(Component calendar) {
        const std::string owner = invitesResource(work_, calendar) ? ownerOf(calendar) : "";
        const std::string uid = owner.empty() ? "" : ical::uidOf(*calendar.entries().front());
        if (!remote_.uid.empty()) answered_ = calendar;
        if (uid != remote_.uid || owner != remote_.owner) {
            if (auto refusal = letGo(work_, remote_, sighting_.user)) return refusal;
        }
        std::optional<Error> refusal =
            owner.empty() ? std::nullopt : book(owner, std::move(calendar));
        if (!refusal) {
            remote_.owner = owner;
            remote_.uid = bookingFor(work_, owner, uid) ? uid : "";
        }
        return refusal;
    }

    /// The calendar's owner, or whoever saved it there, if they are its organizer. Otherwise it is
    /// an attendee's copy.
    std::string ownerOf(const Component& calendar) {
        std::string organizer;
        for (const Component* entry : calendar.entries()) {
            if (organizer.empty()) organizer = mapping::organizerOf(*entry);
        }
        const std::string uid = ical::uidOf(*calendar.entries().front());
        const bool booked = !work_.objects.bookingsWithUid(uid).empty();
        const std::string host =
            work_.mirror.ownerOf(remote_.path).value_or(store::UpstreamLogin{}).user;
        for (const std::string& each : {remote_.owner, host, sighting_.user}) {
            const std::optional<store::User> user = work_.users.named(each);
            if (!user || !user->isActive()) continue;
            // A shared calendar may be seen in the home of each who has it.
            if (organizer.empty()
                    ? !booked || bookingFor(work_, each, uid)
                    : organizer == user->email || work_.mirror.hasAddress(each, organizer)) {
                return each;
            }
        }
        const std::string own = work_.users.named(sighting_.user).value_or(store::User{}).email;
        if (sighting_.saved && !booked && !mapping::isListed(calendar, own)) {
            finding_.doubt = fmt::format(
                "{} saved an event whose organizer is {}, so it books nothing. The site knows them "
                "as {}.",
                sighting_.user, organizer, own);
        }
        return "";
    }

    std::optional<Error> book(const std::string& owner, Component calendar) {
        const std::optional<Record> stored =
            bookingFor(work_, owner, ical::uidOf(*calendar.entries().front()));
        const ical::Object event(std::move(calendar), work_.setup.zone(), work_.setup.limits());
        ical::requireSize(event.text().size(), work_.setup.limits());
        const bool over = mapping::endOf(event.timeline()) < work_.now ||
                          mapping::occasionsOf(event.timeline()).empty();
        if (!stored && !sighting_.saved && over) return {};

        const store::Calendar shelf = shelfFor(work_, onUpstream);
        Bookings bookings(work_, sighting_.user);
        const bool amended =
            stored && isAmendment(bookings.revise(*stored, Cause::Save).event, event);
        const Record blank{.name = freeName(work_, shelf.id, event.uid()), .owner = owner};
        Revision revision{shelf, stored.value_or(blank), event,
                          amended ? Cause::Amendment : Cause::Save};
        if (auto refusal = bookings.keep(revision)) return refusal;
        answered_ = ical::parse(work_.objects.data(revision.record.id));
        return {};
    }

    /// A dismissed alarm, an attendee's answer, or the upstream's own way to write the same.
    bool isAmendment(const ical::Object& stored, const ical::Object& event) const {
        return (!sighting_.saved ||
                mapping::acknowledgesAlarm(stored.calendar(), event.calendar())) &&
               contentDigest(stored, mapping::Answers::Ignored) ==
                   contentDigest(event, mapping::Answers::Ignored);
    }

    void conclude(const Component& seen) {
        const mapping::Recognise recognise = recogniser(work_);
        if (finding_.refusal) {
            answered_ = mapping::refusedWhole(mapping::withoutOutcome(seen),
                                              finding_.refusal->message, recognise);
        }
        if (!answered_) return;
        finding_.text = mapping::forOtherServer(*answered_, recognise);
        finding_.agrees = outcomeIn(*answered_, recognise) == outcomeIn(seen, recognise);
    }

    /// Without an ETag it stays pending, until the upstream is seen to have the answers.
    void note() {
        if (remote_.etag != sighting_.etag) remote_.formerEtag.clear();
        remote_.etag = finding_.agrees ? sighting_.etag : "";
        const std::optional<Record> record = bookingFor(work_, remote_.owner, remote_.uid);
        remote_.tag = record ? record->tag : "";
        work_.mirror.save(remote_);
        for (Remote& twin : work_.mirror.remotesOf(remote_.owner, remote_.uid)) {
            twin.tag = remote_.tag;  // A second copy is its owner's, and is not overwritten.
            work_.mirror.save(twin);
        }
    }

    Work& work_;
    const Sighting& sighting_;
    Remote remote_;
    std::optional<Component> answered_;
    Finding finding_;
};

}  // namespace

bool concernsSite(const Work& work, const std::string& path, std::string_view text) {
    if (mentionsResource(work.setup, text)) return true;
    if (!work.mirror.remote(path).value_or(Remote{}).uid.empty()) return true;
    try {
        return invitesResource(work, ical::parse(text));  // By a former address, or in UTF-16.
    } catch (const ical::Invalid&) {
        return false;
    }
}

Finding takeSighting(Work& work, const Sighting& sighting) {
    return Inspection(work, sighting).run();
}

std::vector<Remote> remotesAt(const Work& work, const std::string& path) {
    std::vector<Remote> found = work.mirror.remotesUnder(path.ends_with('/') ? path : path + '/');
    if (std::optional<Remote> own = work.mirror.remote(path)) found.push_back(std::move(*own));
    return found;
}

std::optional<Error> takeLoss(Work& work, const std::string& path, const std::string& actor) {
    std::optional<Error> first;
    // A registration can go only after the bookings that need it.
    for (const bool last : {false, true}) {
        for (Remote& each : remotesAt(work, path)) {
            std::optional<Error> refusal = letGo(work, each, actor);
            each.etag.clear();
            refusal ? work.mirror.save(each) : work.mirror.forget(each);
            if (last && !first) first = std::move(refusal);
        }
    }
    return first;
}

}  // namespace caviar::service
