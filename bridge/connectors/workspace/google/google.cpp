#include "bridge/connectors/workspace/google/google.h"

#include <fmt/core.h>

#include <algorithm>

#include "bridge/connectors/workspace/google/calls.h"
#include "bridge/connectors/workspace/google/events.h"
#include "bridge/connectors/workspace/google/tokens.h"

namespace caviar::workspace {
namespace {

/// What all the rooms share.
struct GoogleAccount {
    config::Url apiUrl;
    ical::ZonePtr zone;
    std::unique_ptr<TokenSource> tokens;
    GoogleQuota quota{};
};

template <class Value>
bool isNotFound(const Result<Value>& result) {
    const auto* fault = std::get_if<Fault>(&result);
    return fault != nullptr && fault->kind == Fault::Kind::NotFound;
}

std::optional<Fault> faultIn(const Result<Json>& result) {
    const auto* fault = std::get_if<Fault>(&result);
    return fault != nullptr ? std::optional(*fault) : std::nullopt;
}

/// Why a list whose pages all came cannot be used, if so.
std::optional<Fault> objectionTo(const GoogleList& list) {
    const auto lacksId = [](const Json& each) { return each["id"].text().empty(); };
    if (list.lastPage["nextSyncToken"].text().empty() || std::ranges::any_of(list.items, lacksId)) {
        return faultOf(Reply{200});
    }
    const std::string role = list.lastPage["accessRole"].text();
    if (role.empty() || role == "writer" || role == "owner") return {};
    return Fault{Fault::Kind::Forbidden,
                 fmt::format("The role on this calendar is {}. Only a writer sees private "
                             "requests and can answer them.",
                             role)};
}

Json googleEvent(const Appointment& appointment, const std::string& id) {
    const auto at = [](ical::Instant time) {
        return Json::object({{"dateTime", isoTime(time) + 'Z'}, {"timeZone", "UTC"}});
    };
    return Json::object({{"id", id},
                         {"summary", appointment.subject},
                         {"start", at(appointment.period.begin)},
                         {"end", at(appointment.period.end)},
                         {"transparency", "opaque"}});
}

class GoogleCalendar final : public RoomCalendar {
public:
    GoogleCalendar(GoogleAccount& account, const std::string& id, const std::stop_token& stop)
        : account_(account),
          id_(id),
          path_("/calendars/" + encoded(id) + "/events"),
          stop_(stop),
          api_(account.apiUrl, *account.tokens, {}, stop),
          events_(id, account.zone) {}

    Result<Entries> read(const Query& query) override {
        if (query.window != window_) syncToken_.clear();  // Once a day, everything is read again.
        Result<GoogleList> result = list();
        if (!syncToken_.empty() && isNotFound(result)) {  // 410: Google has dropped its state.
            syncToken_.clear();
            result = list();
        }
        if (auto* fault = std::get_if<Fault>(&result)) return std::move(*fault);
        const auto& changes = std::get<GoogleList>(result);
        if (std::optional<Fault> fault = objectionTo(changes)) return std::move(*fault);

        const bool isWhole = syncToken_.empty();
        if (isWhole) events_.clear();
        events_.apply(changes.items);
        syncToken_ = changes.lastPage["nextSyncToken"].text();
        window_ = query.window;
        if (!isWhole && changes.items.empty() && !query.isFull) return Entries();
        return Entries(events_.entriesFor(query));
    }

    /// PATCH replaces a whole array, unless `attendeesOmitted` says that it has only the room.
    std::optional<Fault> answer(const Entry& entry, const Answer& answer) override {
        const Json room =
            Json::object({{"email", id_},
                          {"self", true},
                          {"responseStatus", answer.accepts ? "accepted" : "declined"},
                          {"comment", answer.comment}});
        const Json body =
            Json::object({{"attendeesOmitted", true}, {"attendees", Json::array({room})}});
        if (answer.date) return faultIn(patchDate(entry, *answer.date, body));
        std::optional<Fault> fault = faultIn(patch(entry.id, body, entry.version));
        // An ETag can change without the event being listed as changed.
        if (fault && fault->kind == Fault::Kind::Changed) syncToken_.clear();
        return fault;
    }

    Result<std::string> create(const Appointment& appointment) override {
        const Result<Reply> reply =
            call("POST", path_, googleEvent(appointment, appointment.token));
        const auto* given = std::get_if<Reply>(&reply);
        if (given != nullptr && given->status == 409) return appointment.token;  // Made earlier.
        const Result<Json> event = written(reply);
        if (const auto* fault = std::get_if<Fault>(&event)) return *fault;
        return std::get<Json>(event)["id"].text();
    }

    std::optional<Fault> update(const std::string& id, const Appointment& appointment) override {
        return faultIn(patch(id, googleEvent(appointment, id), ""));
    }

    std::optional<Fault> remove(const std::string& id) override {
        const Result<Json> result = googleResult(call("DELETE", pathOf(id)));
        return isNotFound(result) ? std::nullopt : faultIn(result);
    }

private:
    Result<Reply> call(const std::string& method, const std::string& path, const Json& body = {},
                       const caldav::Headers& headers = {}) {
        account_.quota.wait(stop_);
        return api_.call(method, path, body, headers);
    }

    std::string pathOf(const std::string& id) const { return path_ + '/' + encoded(id); }

    /// A sync token cannot be combined with a window, so the first list has none either.
    Result<GoogleList> list() {
        std::string path = path_ + "?showDeleted=true&maxResults=2500";
        if (!syncToken_.empty()) path += "&syncToken=" + encoded(syncToken_);
        return googleList(path, [this](const std::string& page) { return call("GET", page); });
    }

    /// The event that a write returns. Google also takes changes to one that is deleted.
    static Result<Json> written(const Result<Reply>& reply) {
        Result<Json> result = googleResult(reply);
        const auto* event = std::get_if<Json>(&result);
        if (event == nullptr) return result;
        if ((*event)["id"].text().empty()) return faultOf(Reply{200});
        if ((*event)["status"].text() != "cancelled") return result;
        return Fault{Fault::Kind::NotFound, "The event has been deleted."};
    }

    Result<Json> patch(const std::string& id, const Json& body, const std::string& version) {
        caldav::Headers headers;
        if (!version.empty()) headers.emplace_back("If-Match", version);
        return written(call("PATCH", pathOf(id), body, headers));
    }

    /// A date's id is usually that of its series with its start. Google does not promise that.
    Result<Json> patchDate(const Entry& series, ical::Instant start, const Json& body) {
        const ical::DateTime day{account_.zone->toWall(start), ical::DateTime::Form::Date};
        const std::string suffix = isAllDay(series) ? ical::toString(day) : ical::toString(start);
        Result<Json> result = patch(series.id + '_' + suffix, body, "");
        if (!isNotFound(result)) return result;

        const std::string original =
            isAllDay(series) ? isoTime(ical::asUtc(day.wall)).substr(0, 10) : isoTime(start) + 'Z';
        Result<Json> found = googleResult(
            call("GET", pathOf(series.id) + "/instances?originalStart=" + encoded(original)));
        if (std::holds_alternative<Fault>(found)) return found;
        const std::vector<Json> dates = std::get<Json>(found)["items"].items();
        if (dates.size() != 1) return result;
        return patch(dates.front()["id"].text(), body, dates.front()["etag"].text());
    }

    GoogleAccount& account_;
    std::string id_;
    std::string path_;
    std::stop_token stop_;
    Api api_;
    GoogleEvents events_;
    std::string syncToken_;
    ical::Period window_{};
};

class GoogleService final : public Service {
public:
    GoogleService(const config::Google& settings, const ical::ZonePtr& zone)
        : account_{settings.apiUrl, zone, googleTokens(settings, googleEventsScope)} {}

    std::unique_ptr<RoomCalendar> open(const config::Resource& room,
                                       std::stop_token stop) override {
        return std::make_unique<GoogleCalendar>(account_, room.google, stop);
    }

private:
    GoogleAccount account_;
};

}  // namespace

std::unique_ptr<Service> googleService(const service::SiteConfig& config) {
    return std::make_unique<GoogleService>(config.settings().google.value(), config.zone());
}

}  // namespace caviar::workspace
