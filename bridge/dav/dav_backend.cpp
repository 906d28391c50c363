#include "bridge/dav/dav_backend.h"

#include <fmt/format.h>

#include "bridge/dav/dav_error.h"
#include "bridge/dav/davx5.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/accounts.h"
#include "bridge/site/addresses.h"
#include "bridge/site/busy_time.h"
#include "bridge/site/config_guard.h"
#include "bridge/site/directory.h"
#include "bridge/site/object_writer.h"
#include "bridge/store/listing.h"
#include "bridge/store/random.h"
#include "caldav/paths.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using caldav::Principal;
using mapping::Role;
using store::Record;

constexpr std::size_t mostCalendars = 200;
constexpr std::size_t mostProperties = 200;
/// A stored property that no client can read or set, since no element has this name.
constexpr const char* identityProperty = "(identity)";

Principal principalOf(const mapping::Party& party, const SiteConfig& config) {
    Principal principal{party.id, Principal::Type::Person,
                        party.name.empty() ? party.address : party.name, party.address};
    if (party.role == Role::Visitor) principal.type = Principal::Type::Visitor;
    if (const config::Resource* resource =
            party.isResource() ? config.resource(party.id) : nullptr) {
        const bool room = party.role != Role::Transport && party.role != Role::Reception;
        principal.type = room ? Principal::Type::Room : Principal::Type::Resource;
        std::vector<std::string> details = resource->equipment;
        if (resource->seats > 0) {
            details.insert(details.begin(), mapping::counted(resource->seats, "seat"));
        }
        principal.details = fmt::format("{}", fmt::join(details, ", "));
    }
    return principal;
}

mapping::Party partyFor(const Principal& principal, const SiteConfig& config) {
    if (const config::Resource* resource = config.resource(principal.name)) {
        return service::partyOf(*resource);
    }
    return {principal.address,
            principal.type == Principal::Type::Person ? Role::Colleague : Role::Visitor,
            principal.name};
}

store::CalendarId idOf(const caldav::Calendar& calendar) {
    return store::CalendarId{calendar.id};
}

Place placeOf(const caldav::Calendar& calendar, const std::string& name) {
    return {calendar.owner.name, calendar.name, name};
}

std::string tokenOf(std::string_view epoch, std::int64_t revision) {
    return fmt::format("urn:caviar:sync:{}:{}", epoch, revision);
}

/// The revision in a token of this calendar's epoch, unless it lies ahead of the calendar's own.
std::optional<std::int64_t> revisionIn(std::string_view token, std::string_view current) {
    const std::size_t digits = current.rfind(':') + 1;
    if (token.substr(0, digits) != current.substr(0, digits)) return {};
    const auto revision = ical::toInteger(token.substr(digits));
    return revision && *revision >= 0 && *revision <= ical::toInteger(current.substr(digits))
               ? revision
               : std::nullopt;
}

bool mayChange(const store::Calendar& calendar, const caldav::Conditions& conditions) {
    const caldav::Calendar now{0, {}, {}, {}, tokenOf(calendar.epoch, calendar.revision)};
    return conditions.allowChange(now.etag(), "");
}

std::optional<caldav::Error> answerTo(const std::optional<Error>& error) {
    return error ? std::optional(davErrorOf(*error)) : std::nullopt;
}

/// RFC 4791, 5.3.4: there is no ETag unless what is stored is what was sent.
std::variant<caldav::Saved, caldav::Error> answerTo(std::string_view sent,
                                                    std::variant<Saved, Error> result) {
    if (const auto* error = std::get_if<Error>(&result)) return davErrorOf(*error);
    auto& saved = std::get<Saved>(result);
    return caldav::Saved{saved.created, saved.text == sent ? std::move(saved.etag) : "",
                         std::move(saved.scheduleTag)};
}

/// The Outlook add-in does not take over the attendees' answers, so it sends old ones back.
bool keepsAnswers(std::string_view userAgent) {
    return ical::lower(userAgent).find("caldavsynchronizer") == std::string::npos;
}

std::optional<caldav::Error> storeProperties(Transaction& tx, store::CalendarId id,
                                             const std::vector<caldav::StoredProperty>& changes) {
    for (const caldav::StoredProperty& each : changes) {
        tx.calendars.setProperty(id, {each.space, each.local, each.xml});
    }
    tx.calendars.advance(id);
    if (tx.calendars.properties(id).size() <= mostProperties) return {};
    return caldav::Error{507,
                         fmt::format("A calendar can have {} properties at most.", mostProperties)};
}

}  // namespace

DavBackend::DavBackend(Session& session, store::User user, std::string_view userAgent,
                       std::string origin)
    : session_(session),
      user_(std::move(user)),
      principal_(principalOf(partyOf(user_), session.config())),
      thunderbird_(isThunderbird(userAgent)),
      slips_(getsSlips(session.config(), userAgent)),
      notes_(slips_ && isDavx5(userAgent)),
      keepsAnswers_(keepsAnswers(userAgent)),
      origin_(std::move(origin)) {}

template <class Change>
auto DavBackend::write(const Change& change) {
    access_.clear();  // They belong to the snapshot that ends here.
    calendars_.clear();
    unsettled_.clear();
    try {
        return session_.write(change);
    } catch (const Failure& failure) {
        throw caldav::Failure(davErrorOf(failure.error()));
    }
}

void DavBackend::settleWhatWasSeen() {
    if (unsettled_.empty()) return;
    if (!isConfigCurrent(session_.read())) return;  // Reading goes on until the reload.
    write([seen = std::move(unsettled_)](Transaction& tx) {
        for (const store::ObjectId id : seen) settle(tx, id);
        return true;
    });
}

const Access& DavBackend::accessTo(const Principal& owner) {
    if (const auto known = access_.find(owner.name); known != access_.end()) return known->second;
    return access_
        .try_emplace(owner.name, session_.read(), user_, owner.name,
                     partyFor(owner, session_.config()).role)
        .first->second;
}

std::optional<Principal> DavBackend::principal(const std::string& name) {
    const std::optional<mapping::Party> party = partyNamed(session_.read(), name);
    return party ? std::optional(principalOf(*party, session_.config())) : std::nullopt;
}

std::optional<Principal> DavBackend::principalAt(std::string_view address) {
    const std::string meant =
        addressMeant(session_.read(), {"ATTENDEE", std::string(address)}, origin_);
    return meant.empty() ? std::nullopt : principal(recognise(session_.read(), meant).id);
}

std::string DavBackend::siteId() {
    if (siteId_.empty()) siteId_ = siteIdOf(session_.read());
    return siteId_;
}

std::vector<Principal> DavBackend::directory() {
    std::vector<Principal> all;
    for (const config::Resource& each : session_.config().settings().resources) {
        all.push_back(principalOf(partyOf(each), session_.config()));
    }
    for (const store::User& each : session_.read().users.active()) {
        all.push_back(principalOf(partyOf(each), session_.config()));
    }
    return all;
}

std::vector<std::string> DavBackend::homes() {
    std::set<std::string> shared;
    for (const caldav::Proxy level : {caldav::Proxy::Read, caldav::Proxy::Write}) {
        for (std::string& each : proxyFor(level)) shared.insert(std::move(each));
    }
    std::vector<std::string> owners{user_.name};
    owners.insert(owners.end(), shared.begin(), shared.end());
    for (const config::Resource& each : session_.config().settings().resources) {
        owners.push_back(each.id);
    }
    return owners;
}

caldav::Privileges DavBackend::privilegesInHome(const Principal& owner) {
    const Access& access = accessTo(owner);
    return {access.mayRead(), access.isOwn()};
}

std::vector<std::string> DavBackend::proxiesOf(const std::string& owner, caldav::Proxy level) {
    return session_.read().users.proxiesOf(owner, level == caldav::Proxy::Write);
}

std::vector<std::string> DavBackend::proxyFor(caldav::Proxy level) {
    return session_.read().users.proxyFor(user_.name, level == caldav::Proxy::Write);
}

DavBackend::Outcome DavBackend::setProxies(caldav::Proxy level,
                                           const std::vector<std::string>& members) {
    return write([&](Transaction& tx) {
        return answerTo(
            service::setProxies(tx, user_.name, level == caldav::Proxy::Write, members));
    });
}

const store::Calendar& DavBackend::stored(const caldav::Calendar& calendar) {
    if (const auto known = calendars_.find(calendar.id); known != calendars_.end()) {
        return known->second;
    }
    // It may have been deleted since, and then has no objects.
    return calendars_[calendar.id] = session_.read()
                                         .calendars.find(calendar.owner.name, calendar.name)
                                         .value_or(store::Calendar{});
}

caldav::Calendar DavBackend::describe(const store::Calendar& calendar, const Principal& owner) {
    calendars_.try_emplace(static_cast<std::int64_t>(calendar.id), calendar);
    const Access& access = accessTo(owner);
    caldav::Privileges privileges{access.mayRead(), access.mayAdd(), access.isOwn()};
    if (calendar.name == caldav::inboxName) {
        privileges = {access.isOwn(), access.isOwn(), access.isOwn()};
    }
    return {
        static_cast<std::int64_t>(calendar.id),     owner,     calendar.name, calendar.components,
        tokenOf(calendar.epoch, calendar.revision), privileges};
}

std::vector<caldav::Calendar> DavBackend::calendars(const Principal& owner) {
    std::vector<caldav::Calendar> found;
    if (owner.type == Principal::Type::Person) {
        for (const store::Calendar& each : session_.read().calendars.ownedBy(owner.name)) {
            found.push_back(describe(each, owner));
        }
    } else if (auto only = calendar(owner, std::string(caldav::defaultCalendarName))) {
        found.push_back(std::move(*only));
    }
    return found;
}

std::optional<caldav::Calendar> DavBackend::calendar(const Principal& owner,
                                                     const std::string& name) {
    const std::optional<store::Calendar> found =
        findCalendar(session_.read(), partyFor(owner, session_.config()), name);
    return found ? std::optional(describe(*found, owner)) : std::nullopt;
}

std::string DavBackend::identityOf(const caldav::Calendar& calendar) {
    for (store::Property& each : session_.read().calendars.properties(idOf(calendar))) {
        if (each.name == identityProperty) return std::move(each.xml);
    }
    return "";
}

std::vector<caldav::StoredProperty> DavBackend::properties(const caldav::Calendar& calendar) {
    std::vector<caldav::StoredProperty> found;
    for (store::Property& each : session_.read().calendars.properties(idOf(calendar))) {
        if (each.name == identityProperty) continue;
        found.push_back({std::move(each.space), std::move(each.name), std::move(each.xml)});
    }
    return found;
}

DavBackend::Outcome DavBackend::setProperties(const caldav::Calendar& calendar,
                                              const std::vector<caldav::StoredProperty>& changes,
                                              const caldav::Conditions& conditions) {
    return write([&](Transaction& tx) -> Outcome {
        store::Savepoint whole(tx.database);
        const std::optional<store::Calendar> own = tx.calendars.find(user_.name, calendar.name);
        if (!own) return caldav::notFound();
        if (!mayChange(*own, conditions)) return caldav::changedMeanwhile();
        if (auto error = storeProperties(tx, own->id, changes)) return error;
        whole.keep();
        return {};
    });
}

DavBackend::Outcome DavBackend::makeCalendar(
    const caldav::Calendar& calendar, const std::vector<caldav::StoredProperty>& properties) {
    return write([&](Transaction& tx) -> Outcome {
        if (tx.calendars.find(user_.name, calendar.name)) {
            return caldav::Error{405, "This calendar exists already.",
                                 caldav::dav("resource-must-be-null")};
        }
        tx.database.dependOn({user_.name});
        if (tx.calendars.ownedBy(user_.name).size() >= mostCalendars) {
            return caldav::Error{
                403, fmt::format("A person can have {} calendars at most.", mostCalendars)};
        }
        store::Calendar made{store::CalendarId::None, user_.name, calendar.name, Role::Colleague,
                             calendar.components};
        tx.calendars.create(made);
        tx.calendars.setProperty(made.id, {"", identityProperty, store::randomHex(8)});
        return storeProperties(tx, made.id, properties);
    });
}

DavBackend::Outcome DavBackend::removeCalendar(const caldav::Calendar& calendar,
                                               const caldav::Conditions& conditions) {
    if (!accessTo(calendar.owner).isOwn()) {
        return caldav::forbidden("Only its owner can delete a calendar.");
    }
    return write([&](Transaction& tx) -> Outcome {
        const std::optional<store::Calendar> own = tx.calendars.find(user_.name, calendar.name);
        if (own && !mayChange(*own, conditions)) return caldav::changedMeanwhile();
        return answerTo(CalendarEditor(tx, user_).removeCalendar(calendar.name));
    });
}

void DavBackend::describe(const Record& record, const Access& access, caldav::Object& object) {
    if (record.is(Record::Unsettled) && access.organizes(record)) unsettled_.insert(record.id);
    object.id = static_cast<std::int64_t>(record.id);
    object.name = record.name;
    access.writeEtag(record, object.etag);
    object.scheduleTag = record.scheduleTag;
    object.kind = record.kind;
    object.modified = record.modified;
    object.writable = access.mayChange(record);
    object.asStored = access.readsAsStored(record);
}

std::vector<caldav::Object> DavBackend::describeAll(const std::vector<Record>& records,
                                                    const Access& access) {
    std::vector<caldav::Object> objects;
    objects.reserve(records.size());
    for (const Record& each : records) {
        if (access.sees(each)) describe(each, access, objects.emplace_back());
    }
    return objects;
}

std::optional<caldav::Object> DavBackend::object(const caldav::Calendar& calendar,
                                                 const std::string& name) {
    const Access& access = accessTo(calendar.owner);
    std::optional<caldav::Object> object;
    findListed(session_.read().database, stored(calendar), name, [&](const Record& found) {
        if (access.sees(found)) describe(found, access, object.emplace());
    });
    return object;
}

void DavBackend::forEachObject(const caldav::Calendar& calendar,
                               const std::function<void(const caldav::Object&)>& visit) {
    const Access& access = accessTo(calendar.owner);
    caldav::Object object;
    forEachListed(session_.read().database, stored(calendar), [&](const Record& each) {
        if (!access.sees(each)) return;
        describe(each, access, object);
        visit(object);
    });
}

std::vector<caldav::Candidate> DavBackend::eventsIn(const caldav::Calendar& calendar,
                                                    ical::Period range) {
    const store::Occurrences& index = session_.read().occurrences;
    std::vector<caldav::Candidate> found;
    std::set<std::int64_t> listed;
    for (caldav::Object& each :
         describeAll(index.eventsIn(idOf(calendar), range), accessTo(calendar.owner))) {
        listed.insert(each.id);
        found.push_back({std::move(each), true});
    }
    for (caldav::Object& each :
         describeAll(index.endlessIn(idOf(calendar), range), accessTo(calendar.owner))) {
        if (!listed.contains(each.id)) found.push_back({std::move(each), false});
    }
    return found;
}

std::optional<caldav::Changes> DavBackend::changes(const caldav::Calendar& calendar,
                                                   std::string_view token, std::size_t most) {
    const bool unused = token == tokenOf(unusedEpoch, 0);
    const std::optional<std::int64_t> since =
        token.empty() || unused ? 0 : revisionIn(token, calendar.syncToken);
    if (!since) return {};
    caldav::Changes changes{{}, {}, calendar.syncToken};
    if (token == calendar.syncToken) return changes;

    const Access& access = accessTo(calendar.owner);
    std::vector<Record> changed = session_.read().objects.in(idOf(calendar), *since);
    std::erase_if(changed, [&](const Record& each) { return !access.sees(each); });
    std::vector<store::Tombstone> removed;
    if (!token.empty()) {
        removed = session_.read().objects.removedFrom(idOf(calendar), *since, user_.name);
    }
    // Each change has a revision of its own, so the newest can be left for the next round.
    while (changed.size() + removed.size() > most) {
        const bool removal = changed.empty() || (!removed.empty() &&
                                                 removed.back().revision > changed.back().revision);
        const std::int64_t dropped = removal ? removed.back().revision : changed.back().revision;
        changes.token = calendar.syncToken.substr(0, calendar.syncToken.rfind(':') + 1) +
                        std::to_string(dropped - 1);
        changes.truncated = true;
        removal ? removed.pop_back() : changed.pop_back();
    }
    changes.changed = describeAll(changed, access);
    for (store::Tombstone& each : removed) changes.removed.push_back(std::move(each.name));
    return changes;
}

std::string DavBackend::data(const caldav::Calendar& calendar, const caldav::Object& object) {
    const store::Objects& objects = session_.read().objects;
    const store::ObjectId id{object.id};
    return object.asStored ? recallData(session_.read().database, id, object.etag)
                           : accessTo(calendar.owner).textOf(objects.find(id).value());
}

/// After a save Thunderbird fetches that one object, and no more until its next refresh. It takes
/// whatever else the answer has, and waits for ever if the answer has nothing.
caldav::Changes DavBackend::sideEffects(const caldav::Calendar& calendar,
                                        const std::vector<std::string>& fetched) {
    if (!thunderbird_ || fetched.size() != 1) return {};
    return {describeAll(companionsOf(session_.read(), idOf(calendar), fetched.front()),
                        accessTo(calendar.owner)),
            {},
            {}};
}

std::vector<ical::BusyTime> DavBackend::busyTime(const caldav::Calendar& calendar,
                                                 ical::Period range) {
    return service::busyTime(session_.read(), stored(calendar), range);
}

std::optional<std::vector<ical::BusyTime>> DavBackend::busyTimeOf(const ical::Property& attendee,
                                                                  ical::Period range) {
    const std::string address = addressMeant(session_.read(), attendee, origin_);
    if (address.empty()) return {};
    const mapping::Party party = recognise(session_.read(), address);
    // Nothing is known of an outsider who has never been invited.
    if (session_.read().calendars.ownedBy(party.id).empty()) return {};
    return service::busyTime(session_.read(), party, range);
}

std::variant<caldav::Saved, caldav::Error> DavBackend::save(const caldav::Calendar& calendar,
                                                            const std::string& name,
                                                            const ical::Object& object,
                                                            std::string_view sent,
                                                            const caldav::Conditions& conditions) {
    const SaveOptions options{conditions, slips_ && !sent.empty(), Cause::Save, keepsAnswers_,
                              origin_};
    return answerTo(sent, write([&](Transaction& tx) {
                        const Place place = placeOf(calendar, name);
                        auto result = CalendarEditor(tx, user_).save(place, object, options);
                        if (notes_ && std::holds_alternative<Saved>(result)) {
                            dropNote(tx, user_, place);
                        }
                        return result;
                    }));
}

/// With 412 the object has changed, so DAVx5 fetches it anyway.
caldav::Error DavBackend::refuseSave(const caldav::Calendar& calendar, const std::string& name,
                                     std::string_view sent, caldav::Error refusal) {
    if (!notes_ || refusal.status == 412 || refusal.status >= 500) return refusal;
    write([&](Transaction& tx) {
        explainRefusedSave(tx, user_, placeOf(calendar, name), sent, refusal);
    });
    return passableForDavx5(std::move(refusal));
}

DavBackend::Outcome DavBackend::remove(const caldav::Calendar& calendar, const std::string& name,
                                       const caldav::Conditions& conditions, bool reply) {
    return write([&](Transaction& tx) {
        const Place place = placeOf(calendar, name);
        Outcome refusal = answerTo(CalendarEditor(tx, user_).remove(place, conditions, reply));
        if (notes_ && refusal && refusal->status == 403) {
            explainRefusedRemoval(tx, user_, place, *refusal);
        }
        return refusal;
    });
}

std::variant<caldav::Saved, caldav::Error> DavBackend::move(
    const caldav::Calendar& from, const std::string& name, const caldav::Conditions& conditions,
    const caldav::Calendar& to, const std::string& newName, bool overwrite) {
    return answerTo({}, write([&](Transaction& tx) {
                        return CalendarEditor(tx, user_).move(placeOf(from, name), conditions,
                                                              placeOf(to, newName), overwrite);
                    }));
}

}  // namespace caviar::service
