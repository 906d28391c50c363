#include "mapping/scheduling/kept_answers.h"

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "mapping/ical/instances.h"
#include "mapping/ical/line_memo.h"
#include "mapping/model/entry.h"
#include "mapping/model/occurrence_index.h"
#include "mapping/scheduling/itip.h"

namespace caviar::mapping {
namespace {

/// If more deleted dates than this come back at once, the whole series is asked again.
constexpr std::size_t mostRestoredDates = 50;

/// Where the answers in an entry come from.
struct AnswerSource {
    const ical::Component* entry = nullptr;
    bool moved = false;
};

bool isUnanswered(const ical::Property& line) {
    return partstatOf(line) == "NEEDS-ACTION";
}

/// Only an answered line has the status 2.0, so a client that sends it back has seen an answer.
bool asksAgain(const ical::Property& line, const ical::Property& stored, bool seen) {
    return isUnanswered(line) && !isUnanswered(stored) &&
           (seen || line.has("SCHEDULE-STATUS", status::answered) ||
            line.has("SCHEDULE-FORCE-SEND", "REQUEST"));
}

void clearAnswer(ical::Property& line) {
    line.removeParameter("SCHEDULE-STATUS");
    if (isUnanswered(line)) return;
    line.setParameter("PARTSTAT", "NEEDS-ACTION");
    line.setParameter("RSVP", "TRUE");
}

void carryAnswer(const ical::Property& stored, bool moved, bool seen, ical::Property& line) {
    const bool asked = !moved && asksAgain(line, stored, seen);
    if (asked) {
        line.setParameter("RSVP", "TRUE");
        line.setParameter("SCHEDULE-FORCE-SEND", "REQUEST");
    }
    const std::string answer = moved || asked ? "NEEDS-ACTION" : partstatOf(stored);
    if (partstatOf(line) != answer) line.setParameter("PARTSTAT", answer);
    const bool replied = !isUnanswered(line) && stored.has("SCHEDULE-STATUS", status::answered);
    line.setParameter("SCHEDULE-STATUS", replied ? status::answered : status::delivered);
}

/// Carries answers over, entry by entry. Most dates of a series repeat its lines, so each pair of a
/// sent and a stored line is worked on once.
class AnswerCarrier {
public:
    explicit AnswerCarrier(AnswerRules rules) : rules_(std::move(rules)) {}

    void carry(const ical::Component& stored, bool moved, ical::Component& entry) {
        std::unordered_map<std::string_view, const ical::Property*> known;
        for (const ical::Property* line : stored.all("ATTENDEE")) {
            if (isScheduledByServer(*line)) known.emplace(addressIn(*line), line);
        }
        bool carried = false;
        for (ical::Property& line : entry.properties) {
            if (line.name() != "ATTENDEE") continue;
            const auto found = known.find(addressIn(line));
            const ical::Property* before = found != known.end() ? found->second : nullptr;
            const std::optional<ical::Property>& answered = withAnswer(line, before, moved);
            if (answered) line = *answered;
            carried = carried || (answered && before != nullptr);
        }
        // RFC 6638, 3.2.5: the server must make sure that a new time has a new SEQUENCE.
        const std::int64_t least = sequenceOf(stored) + (moved ? 1 : 0);
        if (carried && sequenceOf(entry) < least) entry.set({"SEQUENCE", std::to_string(least)});
    }

private:
    const std::string& addressIn(const ical::Property& line) {
        return addresses_.get(line, [&] { return addressOf(line); });
    }

    /// Empty if the server does not keep this attendee's answer.
    const std::optional<ical::Property>& withAnswer(const ical::Property& line,
                                                    const ical::Property* before, bool moved) {
        const auto [known, isNew] = results_.try_emplace(
            {line.identity(), before != nullptr ? before->identity() : nullptr, moved});
        if (!isNew || !rules_.answersHere(line, before)) return known->second;
        ical::Property& answered = known->second.emplace(line);
        before != nullptr ? carryAnswer(*before, moved, rules_.seen, answered)
                          : clearAnswer(answered);
        return known->second;
    }

    AnswerRules rules_;
    ical::LineMemo<std::string> addresses_;  ///< It also keeps alive the lines of `results_`' keys.
    std::map<std::tuple<const void*, const void*, bool>, std::optional<ical::Property>> results_;
};

/// Whether an override that was made from `series` says anything that the series does not.
bool hasOwnAnswer(const ical::Component& single, const ical::Component& series, bool moved) {
    const std::vector<const ical::Property*> own = single.all("ATTENDEE");
    const std::vector<const ical::Property*> usual = series.all("ATTENDEE");
    return !std::equal(own.begin(), own.end(), usual.begin(), usual.end(),
                       [&](const ical::Property* a, const ical::Property* b) {
                           return partstatOf(*a) == partstatOf(*b) || (isUnanswered(*a) && !moved);
                       });
}

bool hasRangeOverride(const ical::Object& event) {
    return anyEntry(event.calendar(), [](const ical::Component& entry) {
        return entry.find("RECURRENCE-ID") != nullptr && !ical::isSingleOverride(entry);
    });
}

class AnswerKeeper {
public:
    AnswerKeeper(const ical::Object& sent, const ical::Object& stored, const AnswerRules& rules)
        : sent_(sent),
          stored_(stored),
          rules_(rules),
          plan_(withoutExceptions(stored, hasRangeOverride(sent), rules.floating)),
          before_(stored),
          result_(sent.calendar()) {}

    ical::Component run() {
        findSources();
        const std::vector<ical::Occurrence> dates = formerExceptions();
        AnswerCarrier carrier(rules_);
        for (const auto& [entry, source] : sources_) {
            carrier.carry(source.entry != nullptr ? *source.entry : stored_.mainEntry(),
                          source.moved, twinOf(entry, sent_.calendar(), result_));
        }
        for (const ical::Occurrence& each : dates) keepApart(each);
        return std::move(result_);
    }

private:
    /// A series is compared with the stored rules alone. So a date that returns to its usual time
    /// does not count as a move of the whole.
    void findSources() {
        const OccurrenceIndex planned(plan_);
        for (const ical::Component* entry : sent_.calendar().entries()) sources_[entry] = {};
        for (const ical::Occurrence& each : leadingOccurrences(sent_.timeline())) {
            const auto old =
                (ical::isSingleOverride(*each.entry) ? before_ : planned).find(each.id);
            AnswerSource& source = sources_[each.entry];
            if (old && source.entry == nullptr && each.entry->find("RECURRENCE-ID") != nullptr) {
                source.entry = old->entry;
            }
            source.moved = source.moved || !old || old->period != each.period;
        }
        for (const ical::EndlessPart& part : sent_.timeline().endless) {
            if (stored_.timeline().endless.empty()) sources_[part.entry].moved = true;
        }
    }

    /// Plain occurrences of the new version that were deleted, or had an override at that time.
    std::vector<ical::Occurrence> formerExceptions() {
        const OccurrenceIndex now(sent_);
        std::vector<ical::Occurrence> found;
        std::size_t restored = 0;
        for (const ical::Instant id : instancesNamedIn({&sent_, &stored_})) {
            const auto each = now.find(id);
            if (!each || ical::isSingleOverride(*each->entry)) continue;
            const auto old = before_.find(id);
            if (!old && ++restored > mostRestoredDates) sources_[each->entry].moved = true;
            if (!old || (ical::isSingleOverride(*old->entry) && old->period == each->period)) {
                found.push_back(*each);
            }
        }
        std::erase_if(found,
                      [&](const ical::Occurrence& each) { return sources_[each.entry].moved; });
        return found;
    }

    /// Gives the occurrence an override, if its answers are not those of its series.
    void keepApart(const ical::Occurrence& each) {
        const ical::Component& series = twinOf(each.entry, sent_.calendar(), result_);
        ical::Component single =
            ical::overrideFor({each.period, each.id, &series}, result_, rules_.floating);
        if (single.text("RECURRENCE-ID") == series.text("RECURRENCE-ID")) return;
        const auto old = before_.find(each.id);
        AnswerCarrier({rules_.answersHere, false, rules_.floating})
            .carry(old ? *old->entry : series, !old, single);
        if (hasOwnAnswer(single, series, !old)) result_.children.push_back(std::move(single));
    }

    const ical::Object& sent_;
    const ical::Object& stored_;
    const AnswerRules& rules_;
    ical::Object plan_;
    OccurrenceIndex before_;
    std::map<const ical::Component*, AnswerSource> sources_;
    ical::Component result_;
};

}  // namespace

ical::Component withStoredAnswers(const ical::Object& sent, const ical::Object* stored,
                                  const AnswerRules& rules) {
    if (stored != nullptr) return AnswerKeeper(sent, *stored, rules).run();
    ical::Component result = sent.calendar();
    AnswerCarrier carrier(rules);
    for (ical::Component* entry : result.entries()) carrier.carry({entry->name}, false, *entry);
    return result;
}

}  // namespace caviar::mapping
