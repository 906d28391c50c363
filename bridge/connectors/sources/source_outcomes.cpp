#include "bridge/connectors/sources/source_outcomes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "bridge/store/done_tasks.h"
#include "mapping/ical/text.h"
#include "mapping/text/wording.h"

namespace caviar::service {
namespace {

using store::SourceState;

constexpr std::size_t fetchesMissed = 4;
constexpr std::size_t longestList = 50'000;

Audience managersOfSource(const config::Source& source) {
    return {.resources = {source.resource}};
}

std::string resourceNameOf(const Transaction& tx, const config::Source& source) {
    return tx.config.resource(source.resource)->name;
}

/// Each stored line is a key, a tab and the text. Format 5 has only the text.
std::set<std::string_view> knownFaults(const SourceState& state) {
    std::set<std::string_view> known;
    for (const std::string_view each : ical::split(state.refused, '\n')) {
        known.insert(each.substr(0, each.find('\t')));
    }
    return known;
}

void tellOfFaults(Transaction& tx, const config::Source& source,
                  const std::vector<SourceFault>& news) {
    std::string list;
    for (const SourceFault& each : news) list += each.line() + "\n\n";
    const std::string resource = resourceNameOf(tx, source);
    const Told told =
        Told::byMail(tx, managersOfSource(source),
                     {tx.config.words()("pull.unbooked", resource),
                      tx.config.words()("pull.unbooked_text", source.name, resource,
                                        ical::shortened(ical::trim(list), longestList))});
    for (const SourceFault& each : news) {
        const std::string why =
            each.start.empty() ? each.reason : fmt::format("{}: {}", each.start, each.reason);
        logOutcome(tx,
                   {Arrival::Route::Source, source.name, each.isPrivate ? "(private)" : each.title,
                    each.uid},
                   each.kind == Outcome::Kind::Refused ? Outcome::refused(why, told)
                                                       : Outcome::unusable(why, told));
    }
}

/// One line for the whole fetch, and none if it changed nothing.
void logChanges(Transaction& tx, const config::Source& source,
                const std::vector<Outcome>& outcomes) {
    std::map<std::string, std::size_t> counts;
    for (const Outcome& each : outcomes) {
        if (each.kind() == Outcome::Kind::Applied) ++counts[each.reason()];
    }
    std::vector<std::string> parts;
    parts.reserve(counts.size());
    for (const auto& [what, count] : counts) parts.push_back(fmt::format("{} {}", count, what));
    if (parts.empty()) return;
    logOutcome(tx, {Arrival::Route::Source, source.name, resourceNameOf(tx, source)},
               Outcome::applied(fmt::to_string(fmt::join(parts, ", "))));
}

/// Identifies an outage by the time of the last successful fetch.
std::string outageOf(const SourceState& state) {
    return fmt::format("outage of source {} {} {}", state.id, state.url, state.fetched);
}

/// A single failure is not reported. A source that was never fetched holds nothing, so its second
/// failure is.
bool hasFailedForLong(const Transaction& tx, const config::Source& source,
                      const SourceState& before) {
    const auto patience =
        std::min(static_cast<core::Tick>(fetchesMissed * source.intervalSeconds), core::oneDay);
    return !before.error.empty() && mapping::tickOf(tx.now) - before.fetched >= patience;
}

}  // namespace

std::string SourceFault::line() const {
    const std::string when = start.empty() ? "" : " (" + start + ')';
    return mapping::printable(fmt::format("{}{}: {}", ical::inQuotes(title), when, reason));
}

std::vector<SourceFault> concludePull(Transaction& tx, const config::Source& source,
                                      SourceState state, const SourceReport& report) {
    const SourceState before = store::Mirror(tx.database).source(source.id);
    const std::set<std::string_view> known = knownFaults(before);
    std::vector<SourceFault> news;
    state.refused.clear();
    for (const SourceFault& each : report.faults) {
        const std::string line = each.line();
        if (!known.contains(each.key) && !known.contains(ical::trim(line))) news.push_back(each);
        state.refused += fmt::format("{}\t{}\n", each.key, line);
    }
    if (!before.error.empty() && store::DoneTasks(tx.database).isDone(outageOf(before))) {
        logOutcome(tx, {Arrival::Route::Source, source.name, resourceNameOf(tx, source)},
                   Outcome::applied("It can be fetched again."));
    }
    logChanges(tx, source, report.outcomes);
    if (!news.empty()) tellOfFaults(tx, source, news);
    state.fetched = mapping::tickOf(tx.now);
    state.error.clear();
    store::Mirror(tx.database).save(state);
    return news;
}

void concludeFailedPull(Transaction& tx, const config::Source& source, const SourceState& state) {
    const SourceState before = store::Mirror(tx.database).source(source.id);
    store::Mirror(tx.database).save(state);
    if (before.url != state.url || !hasFailedForLong(tx, source, before) ||
        !store::DoneTasks(tx.database)
             .markDone(outageOf(state), mapping::tickOf(tx.now + ical::Days(30)))) {
        return;
    }
    const std::string resource = resourceNameOf(tx, source);
    const mapping::Words& say = tx.config.words();
    const std::string since =
        state.fetched == 0
            ? say("pull.never_fetched")
            : say("pull.last_fetched", mapping::timestamp(state.fetched, *tx.config.zone()));
    const std::string why = mapping::printable(state.error) + ' ' + since;
    const Told told = Told::byMail(tx, managersOfSource(source),
                                   {say("pull.down", source.name, resource),
                                    say("pull.down_text", source.name, why, resource)});
    logOutcome(tx, {Arrival::Route::Source, source.name, resource}, Outcome::unusable(why, told));
}

std::vector<std::string> faultLinesOf(const SourceState& state) {
    std::vector<std::string> lines;
    for (const std::string_view each : ical::split(state.refused, '\n')) {
        lines.emplace_back(each.substr(each.find('\t') + 1));
    }
    return lines;
}

}  // namespace caviar::service
