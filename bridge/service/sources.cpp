#include "bridge/service/sources.h"

#include <fmt/format.h>

#include <span>

#include "bridge/service/bookings.h"
#include "bridge/service/directory.h"
#include "bridge/service/mail/letters.h"
#include "bridge/service/shelf.h"
#include "caldav/paths.h"
#include "mapping/entry.h"
#include "mapping/ical/splitter.h"
#include "mapping/ical/text.h"
#include "mapping/marks.h"
#include "mapping/notes.h"
#include "mapping/occasions.h"
#include "mapping/publishing.h"
#include "mapping/wording.h"

namespace caviar::service {
namespace {

using store::Record;

constexpr std::size_t pulledAtOnce = 200;

/// No login can have a colon in its name.
std::string ownerOf(const std::string& id) {
    return "source:" + id;
}

/// An event of the source, as it is to be booked.
struct Wanted {
    ical::Object event;
    std::string refusal{};
};

/// A source's people are not the site's, but a bed needs a guest and a lunch needs a number.
void standIn(ical::Component& entry, const config::Source& source, const Setup& setup) {
    const config::Resource& resource = *setup.resource(source.resource);
    const std::vector<std::string>& domains = setup.settings().site.domains;
    if (resource.kind == config::Kind::Hotel) {
        const std::string address =
            fmt::format("guest+{}@{}", source.id, domains.empty() ? "source.invalid" : domains[0]);
        entry.set(mapping::personProperty("ATTENDEE", address, "Guest of " + source.name));
    }
    if (resource.kind == config::Kind::Dining && !mapping::noteOf(entry, mapping::Note::Seats)) {
        entry.set(ical::Property::ofText(
            "DESCRIPTION",
            ical::trim(fmt::format("Seats: {}\n{}", resource.seats, entry.text("DESCRIPTION")))));
    }
}

/// Without attendees, so that it books nothing else and invites nobody, and without what a feed
/// changes each time. Throws ical::Invalid.
ical::Object bookable(ical::Component calendar, const std::string& uid,
                      const config::Source& source, const Setup& setup) {
    ical::Component text = mapping::normalised(
        ical::Object(std::move(calendar), setup.zone(), setup.limits()), setup.zone(), {});
    mapping::setUid(text, uid);
    for (ical::Component* entry : text.entries()) {
        entry->remove("ORGANIZER");
        standIn(*entry, source, setup);
    }
    ical::Object event(std::move(text), setup.zone(), setup.limits());
    ical::requireSize(event.text().size(), setup.limits());
    return event;
}

class Application {
public:
    Application(Session& session, const config::Source& source)
        : session_(session), source_(source), owner_(ownerOf(source.id)) {}

    SourceReport run(std::vector<ical::Component> calendars) {
        for (Record& each : bookingsOfSource(session_.read(), source_.id)) {
            gone_.emplace(std::string(each.uid), std::move(each));
        }
        for (ical::Component& each : ical::splitIntoObjects(std::move(calendars))) {
            consider(std::move(each));
        }
        write([&](Work& work) { endThoseGone(work); });
        for (std::size_t done = 0; done < changed_.size(); done += pulledAtOnce) {
            write([&](Work& work) {
                const std::size_t count = std::min(pulledAtOnce, changed_.size() - done);
                for (Wanted& each : std::span(changed_).subspan(done, count)) keep(work, each);
            });
        }
        std::erase_if(changed_, [](const Wanted& each) { return each.refusal.empty(); });
        if (changed_.size() > 1) write([&](Work& work) { untangle(work); });
        for (const Wanted& each : changed_) {
            if (!each.refusal.empty()) refuse(each.event.mainEntry(), each.refusal);
        }
        return std::move(report_);
    }

private:
    void write(const std::function<void(Work&)>& change) {
        session_.write(change, store::Size::Bulk);
    }

    void consider(ical::Component calendar) {
        if (!anyEntry(calendar, [](const auto& entry) { return entry.name == "VEVENT"; })) return;
        ++report_.events;
        const ical::Component entry = ical::mainEntryOf(calendar);
        const std::string uid =
            ical::stableHash(fmt::format("{} {} {}", source_.id, source_.resource, uidOf(entry))) +
            "@caviar";
        auto stored = gone_.extract(uid);
        try {
            ical::Object event = bookable(std::move(calendar), uid, source_, session_.setup());
            if (mapping::occasionsOf(event.timeline()).empty()) {
                gone_.insert(std::move(stored));
            } else if (!stored ||
                       session_.read().objects.data(stored.mapped().id) != event.text()) {
                changed_.push_back({std::move(event)});
            }
        } catch (const ical::Invalid& invalid) {
            refuse(entry, invalid.what());
        }
    }

    void refuse(const ical::Component& entry, std::string_view why) {
        report_.refused.push_back(
            mapping::printable(fmt::format("{} ({}): {}", ical::inQuotes(entry.text("SUMMARY")),
                                           ical::shortened(entry.text("DTSTART"), 30), why)));
    }

    std::optional<Record> stored(const Work& work, const std::string& uid) const {
        for (Record& each : work.objects.bookingsWithUid(uid)) {
            if (each.owner == owner_) return std::move(each);
        }
        return {};
    }

    bool end(Work& work, const std::string& uid) const {
        const std::optional<Record> record = stored(work, uid);
        return record && !Bookings(work, owner_).end(*record);
    }

    void endThoseGone(Work& work) const {
        work.users.addOwner({owner_, "", source_.name});
        for (const auto& [uid, record] : gone_) end(work, uid);
    }

    bool keep(Work& work, Wanted& wanted) const {
        store::Savepoint whole(work.database);
        const store::Calendar calendar = ensureCalendar(
            work, partyOf(*work.setup.resource(source_.resource)), caldav::defaultCalendarName);
        const std::string& uid = wanted.event.uid();
        const Record blank{.name = freeName(work, calendar.id, uid), .owner = owner_};
        Revision revision{calendar, stored(work, uid).value_or(blank), wanted.event, Cause::Import};
        revision.unruled = true;
        try {
            const std::optional<Error> refusal = Bookings(work, owner_).keep(revision);
            wanted.refusal = refusal ? refusal->message : "";
        } catch (const ical::Invalid& invalid) {
            wanted.refusal = invalid.what();
        }
        if (wanted.refusal.empty()) whole.keep();
        return wanted.refusal.empty();
    }

    /// Lessons that swap their times stand in each other's way, so they are moved together. One
    /// that has nowhere to go stays where it was, and the rest are tried again without it.
    void untangle(Work& work) {
        std::vector<Wanted*> moving;
        for (Wanted& each : changed_) {
            if (stored(work, each.event.uid())) moving.push_back(&each);
        }
        for (bool moved = false; !moved;) {
            store::Savepoint together(work.database);
            for (const Wanted* each : moving) end(work, each->event.uid());
            moved = std::erase_if(moving, [&](Wanted* each) { return !keep(work, *each); }) == 0;
            if (moved) together.keep();
        }
        for (Wanted& each : changed_) {
            if (!each.refusal.empty()) keep(work, each);
        }
    }

    Session& session_;
    const config::Source& source_;
    std::string owner_;
    std::map<std::string, Record> gone_;
    std::vector<Wanted> changed_;
    SourceReport report_;
};

}  // namespace

SourceReport applySource(Session& session, const config::Source& source,
                         std::vector<ical::Component> calendars) {
    return Application(session, source).run(std::move(calendars));
}

void reportClashes(Work& work, const config::Source& source,
                   const std::vector<std::string>& lines) {
    const config::Resource& resource = *work.setup.resource(source.resource);
    const std::vector<std::string>& managers = resource.managers;
    const std::string text = fmt::format(
        "{} has events that could not be booked in {}. Nothing was overwritten, and they are tried "
        "again with each fetch.\n\n{}",
        source.name, resource.name,
        ical::shortened(fmt::to_string(fmt::join(lines, "\n\n")), 50'000));
    for (const store::User& each : work.users.active()) {
        if (managers.empty() ? each.is(store::User::Admin)
                             : std::count(managers.begin(), managers.end(), each.name) > 0) {
            mailNotice(work, each.email, "Not booked in " + resource.name, text);
        }
    }
}

std::vector<Record> bookingsOfSource(const Work& work, const std::string& id) {
    return work.objects.bookingsOf(ownerOf(id));
}

std::size_t dropSource(Work& work, const std::string& id) {
    Bookings bookings(work, ownerOf(id));
    std::size_t ended = 0;
    for (const Record& each : bookingsOfSource(work, id)) {
        if (!bookings.end(each)) ++ended;
    }
    work.mirror.forget(store::SourceState{id});
    return ended;
}

}  // namespace caviar::service
