#include "bridge/dav/dav_writer.h"

#include <fmt/format.h>

#include "bridge/booking/calendar_editor.h"
#include "bridge/dav/davx5.h"
#include "bridge/scheduling/slips.h"
#include "bridge/site/people/accounts.h"
#include "bridge/store/random.h"
#include "mapping/ical/text.h"

namespace caviar::service {
namespace {

constexpr std::size_t mostCalendars = 200;
constexpr std::size_t mostProperties = 200;

Place placeOf(const caldav::Calendar& calendar, const std::string& name) {
    return {calendar.owner.name, calendar.name, name};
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

DavWriter::DavWriter(UserView& view, std::string_view userAgent)
    : view_(view),
      slips_(getsSlips(view.config(), userAgent)),
      notes_(slips_ && isDavx5(userAgent)),
      keepsAnswers_(keepsAnswers(userAgent)) {}

std::variant<caldav::Saved, caldav::Error> DavWriter::save(const caldav::Calendar& calendar,
                                                           const std::string& name,
                                                           const ical::Object& object,
                                                           std::string_view sent,
                                                           const caldav::Conditions& conditions) {
    const SaveOptions options{conditions, slips_ && !sent.empty(), Cause::Save, keepsAnswers_,
                              view_.origin()};
    return answerTo(sent, view_.write([&](Transaction& tx) {
        const Place place = placeOf(calendar, name);
        auto result = CalendarEditor(tx, view_.user()).save(place, object, options);
        if (notes_ && std::holds_alternative<Saved>(result)) {
            dropNote(tx, view_.user(), place);
        }
        return result;
    }));
}

/// With 412 the object has changed, so DAVx5 fetches it anyway.
caldav::Error DavWriter::refuseSave(const caldav::Calendar& calendar, const std::string& name,
                                    std::string_view sent, caldav::Error refusal) {
    if (!notes_ || refusal.status == 412 || refusal.status >= 500) return refusal;
    view_.write([&](Transaction& tx) {
        explainRefusedSave(tx, view_.user(), placeOf(calendar, name), sent, refusal);
    });
    return passableForDavx5(std::move(refusal));
}

DavWriter::WriteResult DavWriter::remove(const caldav::Calendar& calendar, const std::string& name,
                                         const caldav::Conditions& conditions, bool reply) {
    return view_.write([&](Transaction& tx) {
        const Place place = placeOf(calendar, name);
        WriteResult refusal =
            answerTo(CalendarEditor(tx, view_.user()).remove(place, conditions, reply));
        if (notes_ && refusal && refusal->status == 403) {
            explainRefusedRemoval(tx, view_.user(), place, *refusal);
        }
        return refusal;
    });
}

std::variant<caldav::Saved, caldav::Error> DavWriter::move(
    const caldav::Calendar& from, const std::string& name, const caldav::Conditions& conditions,
    const caldav::Calendar& to, const std::string& newName, bool overwrite) {
    return answerTo({}, view_.write([&](Transaction& tx) {
        return CalendarEditor(tx, view_.user())
            .move(placeOf(from, name), conditions, placeOf(to, newName), overwrite);
    }));
}

DavWriter::WriteResult DavWriter::makeCalendar(
    const caldav::Calendar& calendar, const std::vector<caldav::StoredProperty>& properties) {
    return view_.write([&](Transaction& tx) -> WriteResult {
        if (tx.calendars.find(view_.user().name, calendar.name)) {
            return caldav::Error{405, "This calendar exists already.",
                                 caldav::dav("resource-must-be-null")};
        }
        tx.database.dependOn({view_.user().name});
        if (tx.calendars.ownedBy(view_.user().name).size() >= mostCalendars) {
            return caldav::Error{
                403, fmt::format("A person can have {} calendars at most.", mostCalendars)};
        }
        store::Calendar made{store::CalendarId::None, view_.user().name, calendar.name,
                             mapping::Role::Colleague, calendar.components};
        tx.calendars.create(made);
        tx.calendars.setProperty(made.id, {"", identityProperty, store::randomHex(8)});
        return storeProperties(tx, made.id, properties);
    });
}

DavWriter::WriteResult DavWriter::setProperties(const caldav::Calendar& calendar,
                                                const std::vector<caldav::StoredProperty>& changes,
                                                const caldav::Conditions& conditions) {
    return view_.write([&](Transaction& tx) -> WriteResult {
        store::Savepoint whole(tx.database);
        const std::optional<store::Calendar> own =
            tx.calendars.find(view_.user().name, calendar.name);
        if (!own) return caldav::notFound();
        if (!mayChange(*own, conditions)) return caldav::changedMeanwhile();
        if (auto error = storeProperties(tx, own->id, changes)) return error;
        whole.keep();
        return {};
    });
}

DavWriter::WriteResult DavWriter::removeCalendar(const caldav::Calendar& calendar,
                                                 const caldav::Conditions& conditions) {
    if (!view_.accessTo(calendar.owner).isOwn()) {
        return caldav::forbidden("Only its owner can delete a calendar.");
    }
    return view_.write([&](Transaction& tx) -> WriteResult {
        const std::optional<store::Calendar> own =
            tx.calendars.find(view_.user().name, calendar.name);
        if (own && !mayChange(*own, conditions)) return caldav::changedMeanwhile();
        return answerTo(CalendarEditor(tx, view_.user()).removeCalendar(calendar.name));
    });
}

DavWriter::WriteResult DavWriter::setProxies(caldav::Proxy level,
                                             const std::vector<std::string>& members) {
    return view_.write([&](Transaction& tx) {
        return answerTo(
            service::setProxies(tx, view_.user().name, level == caldav::Proxy::Write, members));
    });
}

}  // namespace caviar::service
