#include "bridge/connectors/workspace/microsoft365/reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "mapping/ical/text.h"

namespace caviar::workspace::graph {
namespace {

using namespace std::chrono_literals;

constexpr int mostReadings = 3;
/// A view may span five years.
constexpr ical::Days yearsAhead{4 * 365};

std::string viewPath(ical::Period window, std::string_view properties) {
    return fmt::format("/calendarView{}&$top=250&$select={}", datesQuery(window), properties);
}

bool isMaster(const Json& event) {
    return event["type"].text() == "seriesMaster" ||
           (event["type"].isNull() && !event["recurrence"].isNull());
}

Fault unreadableTimes() {
    return {Fault::Kind::Unreachable, "An event came without times that can be read."};
}

}  // namespace

/// One attempt to read everything. It changes only the reader's masters.
class Reader::Reading {
public:
    Reading(Reader& reader, const Query& query) : reader_(reader), query_(query) {}

    std::optional<Fault> run() {
        const Result<std::string> view = reader_.mailbox_.readPages(
            viewPath(query_.window, eventProperties), [&](const Json& event) { sort(event); });
        if (const auto* fault = std::get_if<Fault>(&view)) return *fault;
        std::set<std::string> wanted(query_.knownIds.begin(), query_.knownIds.end());
        const std::set<std::string> known = wanted;
        wanted.insert(reader_.outside_.begin(), reader_.outside_.end());
        wanted.insert(reader_.hint_.removed.begin(), reader_.hint_.removed.end());
        for (const std::string& id : wanted) {
            if (ids_.contains(id) || series_.contains(id)) continue;
            if (auto fault = addFromOutsideView(id, known.contains(id))) return fault;
        }
        for (const auto& [id, events] : series_) {
            if (auto fault = addSeries(id, events, known.contains(id))) return fault;
        }
        for (const Json& each : singles_) {
            const std::optional<Span> span = spanOf(each, *reader_.site_);
            if (!span) return unreadableTimes();
            entries_.push_back(singleEntryOf(each, *span, *reader_.site_));
        }
        return {};
    }

    /// Makes this the reader's last whole read.
    std::vector<Entry> conclude() {
        reader_.hint_ = {.isAny = needsSecondLook_};
        reader_.outside_ = std::move(outside_);
        reader_.missed_ = std::move(missed_);
        reader_.occurrenceIds_ = std::move(occurrenceIds_);
        std::erase_if(reader_.masters_,
                      [&](const auto& each) { return !series_.contains(each.first); });
        return std::move(entries_);
    }

private:
    void sort(const Json& event) {
        if (!ids_.insert(event["id"].text()).second) return;
        const std::string master = event["seriesMasterId"].text();
        if (isMaster(event)) {
            series_.try_emplace(event["id"].text());
        } else {
            (master.empty() ? singles_ : series_[master]).push_back(event);
        }
    }

    /// The event is null if there is none with that id.
    Result<Json> get(const std::string& id, const std::string& query) {
        Result<Reply> reply = reader_.mailbox_.call("GET", eventPath(id) + query);
        if (std::optional<Fault> fault = faultOf(reply)) {
            // A 404 from a proxy, or for the whole mailbox, says nothing about the event.
            const auto* answer = std::get_if<Reply>(&reply);
            const std::string code = answer != nullptr ? answer->body["error"]["code"].text() : "";
            const bool isAboutEvent = !code.empty() && code != "ErrorInvalidUser" &&
                                      code.find("Mailbox") == std::string::npos;
            if (fault->kind == Fault::Kind::NotFound && isAboutEvent) return Json();
            return std::move(*fault);
        }
        const Reply& answer = std::get<Reply>(reply);
        if (answer.body["id"].text().empty()) return faultOf(answer);
        return answer.body;
    }

    /// A deleted event may still be served under its id. One that the view lacks twice is gone.
    bool staysAlthoughMissed(const std::string& id, bool isKnown) {
        if (!isKnown) return false;
        missed_.insert(id);
        if (reader_.missed_.contains(id)) return false;
        needsSecondLook_ = true;
        return true;
    }

    std::optional<Fault> addFromOutsideView(const std::string& id, bool isKnown) {
        const Result<Json> result = get(id, fmt::format("?$select={}", eventProperties));
        if (const auto* fault = std::get_if<Fault>(&result)) {
            return isKnown || fault->kind != Fault::Kind::Rejected ? std::optional(*fault)
                                                                   : std::nullopt;
        }
        const Json& event = std::get<Json>(result);
        if (event.isNull()) return {};
        const std::optional<Span> span = spanOf(event, *reader_.site_);
        if (!span) return unreadableTimes();
        // An all-day event's dates may lie a day from where the view has it.
        const bool isAhead = span->period.begin >= query_.window.end - ical::Days(1);
        if (isAhead) outside_.insert(id);
        if (isAhead || isMaster(event) ||
            (span->period.end <= query_.window.begin + ical::Days(1)
                 ? isKnown
                 : staysAlthoughMissed(id, isKnown))) {
            sort(event);
        }
        return {};
    }

    Result<Json> masterOf(const std::string& id, const std::vector<Json>& events) {
        std::string view;
        for (const Json& each : events) view += each.toString();
        Master master{{}, ical::stableHash(view), Clock::now()};
        const auto known = reader_.masters_.find(id);
        if (known != reader_.masters_.end() && known->second.digestOfView == master.digestOfView &&
            !events.empty() && master.read < known->second.read + 10min) {
            return known->second.event;
        }
        Result<Json> result =
            get(id, fmt::format("?$select={},cancelledOccurrences,exceptionOccurrences"
                                "&$expand=exceptionOccurrences",
                                eventProperties));
        if (const auto* fault = std::get_if<Fault>(&result)) {
            if (fault->kind != Fault::Kind::Rejected) return result;
            result = get(id, "");
        }
        if (const auto* event = std::get_if<Json>(&result); event != nullptr && !event->isNull()) {
            master.event = *event;
            reader_.masters_[id] = std::move(master);
        }
        return result;
    }

    std::optional<Fault> addSeries(const std::string& id, const std::vector<Json>& events,
                                   bool isKnown) {
        const auto isUnreadable = [&](const Json& each) { return !spanOf(each, *reader_.site_); };
        if (std::any_of(events.begin(), events.end(), isUnreadable)) return unreadableTimes();
        const Result<Json> result = masterOf(id, events);
        if (const auto* fault = std::get_if<Fault>(&result)) return *fault;
        const Json& master = std::get<Json>(result);
        if (master.isNull()) {
            singles_.insert(singles_.end(), events.begin(), events.end());
            return {};
        }
        std::optional<Series> series = seriesOf(master, events, query_.window, reader_.site_);
        if (!series) return unreadableTimes();
        if (series->isAbsent && !staysAlthoughMissed(id, isKnown)) return {};
        for (Entry& each : series->entries) entries_.push_back(std::move(each));
        occurrenceIds_[id] = std::move(series->occurrenceIds);
        return {};
    }

    Reader& reader_;
    const Query& query_;
    std::set<std::string> ids_;
    std::vector<Json> singles_;
    std::map<std::string, std::vector<Json>> series_;  ///< The events of each, by its master's id.
    std::vector<Entry> entries_;
    std::set<std::string> outside_;
    std::set<std::string> missed_;
    bool needsSecondLook_ = false;
    std::map<std::string, std::map<ical::Instant, std::string>> occurrenceIds_;
};

/// Adds what the delta says to the hint.
std::optional<Fault> Reader::listen(ical::Period window) {
    Result<Changes::Hint> news = changes_.next(window);
    if (auto* fault = std::get_if<Fault>(&news)) return std::move(*fault);
    const auto& hint = std::get<Changes::Hint>(news);
    for (const std::string& id : hint.ids) forget(id);
    hint_.add(hint);
    return {};
}

/// Finds the events after the window, of which a new delta says nothing.
std::optional<Fault> Reader::lookAhead(ical::Period window) {
    const Result<std::string> view = mailbox_.readPages(
        viewPath({window.end, window.end + yearsAhead}, "id,type,seriesMasterId"),
        [&](const Json& event) {
            const std::string master = event["seriesMasterId"].text();
            if (!master.empty()) outside_.insert(master);
            if (event["type"].text() != "occurrence") outside_.insert(event["id"].text());
        });
    const auto* fault = std::get_if<Fault>(&view);
    if (fault != nullptr && fault->kind != Fault::Kind::Rejected) return *fault;
    hint_.isFresh = false;
    return {};
}

Result<Entries> Reader::read(const Query& query) {
    if (auto fault = listen(query.window)) return *fault;
    if (!hint_.isAny && !query.isFull) return Entries();
    hint_.isAny = true;
    if (auto fault = hint_.isFresh ? lookAhead(query.window) : std::nullopt) return *fault;
    // A change between two calls can hide an event from the pages, or part a master from its
    // occurrences. The delta tells whether there was one.
    for (int count = 1;; ++count) {
        Reading reading(*this, query);
        const std::size_t callsBefore = mailbox_.calls();
        if (auto fault = reading.run()) return *fault;
        if (mailbox_.calls() == callsBefore + 1 || !changes_.isFollowing() ||
            count == mostReadings) {
            return reading.conclude();
        }
        hint_.isAny = false;
        const std::optional<Fault> fault = listen(query.window);
        if (!fault && !hint_.isAny) return reading.conclude();
        hint_.isAny = true;
        if (fault) return *fault;
    }
}

std::string Reader::occurrenceId(const std::string& series, ical::Instant start) const {
    const auto ids = occurrenceIds_.find(series);
    if (ids == occurrenceIds_.end() || !ids->second.contains(start)) return "";
    return ids->second.at(start);
}

}  // namespace caviar::workspace::graph
