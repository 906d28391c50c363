#include "mapping/answers.h"

#include <algorithm>

#include "mapping/entry.h"
#include "mapping/ical/instances.h"
#include "mapping/itip.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Occurrence;

/// The occurrences by which to compare a series: all that are listed, and the first 50 of each
/// endless part.
std::vector<Occurrence> leadingOccurrences(const ical::Timeline& timeline) {
    std::vector<Occurrence> found = timeline.listed;
    for (const ical::EndlessPart& part : timeline.endless) {
        int left = 50;
        part.repetition.forEach(ical::allTime, [&](ical::Instant id, ical::Period period) {
            if (part.skipped.contains(id)) return true;
            found.push_back({period, id, part.entry});
            return --left > 0;
        });
    }
    return found;
}

/// Finds occurrences by RECURRENCE-ID, in log n.
class Index {
public:
    explicit Index(const ical::Timeline& timeline) : endless_{{}, timeline.endless} {
        for (const Occurrence& each : timeline.listed) listed_.emplace(each.id, each);
    }

    std::optional<Occurrence> find(ical::Instant id) const {
        const auto listed = listed_.find(id);
        return listed != listed_.end() ? listed->second : ical::occurrenceWithId(endless_, id);
    }

private:
    std::map<ical::Instant, Occurrence> listed_;
    ical::Timeline endless_;
};

std::string answerIn(const Component& entry, std::string_view address) {
    const ical::Property* own = attendee(entry, address);
    return own != nullptr ? partstatOf(*own) : "";
}

bool setAnswer(Component& entry, std::string_view address, const std::string& answer) {
    if (answer.empty() || answerIn(entry, address).empty() || answerIn(entry, address) == answer) {
        return false;
    }
    for (ical::Property* line : attendees(entry, address)) {
        line->setParameter("PARTSTAT", answer);
        line->setParameter("SCHEDULE-STATUS", status::answered);
        line->removeParameter("RSVP");
    }
    return true;
}

void carryAnswers(const Component& stored, bool moved, const AnswersHere& answersHere,
                  Component& entry) {
    std::map<std::string, const ical::Property*> known;
    for (const ical::Property* line : stored.all("ATTENDEE")) known.emplace(addressOf(*line), line);
    for (ical::Property& line : entry.properties) {
        if (line.name() != "ATTENDEE") continue;
        const auto before = known.find(addressOf(line));
        if (before == known.end() || !answersHere(line, *before->second)) continue;
        const std::string answer = moved ? "NEEDS-ACTION" : partstatOf(*before->second);
        if (partstatOf(line) != answer) line.setParameter("PARTSTAT", answer);
        const bool replied = !moved && before->second->has("SCHEDULE-STATUS", status::answered);
        line.setParameter("SCHEDULE-STATUS", replied ? status::answered : status::delivered);
        // RFC 6638, 3.2.5: the server sees to it that a new time has a new SEQUENCE.
        const std::int64_t least = sequenceOf(stored) + (moved ? 1 : 0);
        if (sequenceOf(entry) < least) entry.set({"SEQUENCE", std::to_string(least)});
    }
}

/// The instances that an attendee's copy, in either version, treats apart from the series.
std::set<ical::Instant> singledOut(const ical::Object& before, const ical::Object& after) {
    std::set<ical::Instant> ids;
    for (const ical::Object* copy : {&before, &after}) {
        for (const Occurrence& each : copy->timeline().listed) ids.insert(each.id);
        for (const ical::EndlessPart& part : copy->timeline().endless) {
            ids.insert(part.skipped.begin(), part.skipped.end());
        }
    }
    return ids;
}

class ReplyWriter {
public:
    ReplyWriter(const ical::Object& event, std::string_view address, const ical::ZonePtr& floating)
        : event_(event), address_(address), floating_(floating), result_(event.calendar()) {}

    void answerAll(const std::string& partstat) {
        for (Component* entry : result_.entries()) {
            changed_ = setAnswer(*entry, address_, partstat) || changed_;
        }
    }

    void read(const ical::Object& before, const ical::Object& after) {
        const Component& series = after.mainEntry();
        const bool current = sequenceOf(series) >= sequenceOf(before.mainEntry());
        if (!current) return;  // An answer to an earlier time.
        if (!ical::isSingleOverride(series) &&
            answerIn(series, address_) != answerIn(before.mainEntry(), address_)) {
            for (Component* entry : result_.entries()) {
                if (!ical::isSingleOverride(*entry)) {
                    changed_ = setAnswer(*entry, address_, answerIn(series, address_)) || changed_;
                }
            }
        }
        if (!event_.timeline().recurring) return;
        const Index was(before.timeline());
        const Index is(after.timeline());
        const Index own(event_.timeline());
        // In a series an occurrence is deleted by EXDATE, not by a change to the whole.
        const bool deletionsCount =
            ical::isSingleOverride(series) || series.find("EXDATE") != nullptr;
        for (const ical::Instant id : singledOut(before, after)) {
            const auto old = was.find(id);
            const auto now = is.find(id);
            const auto occurrence = own.find(id);
            if (!old || !occurrence) continue;
            if (!now && deletionsCount) answer(*occurrence, "DECLINED");
            const bool differs =
                now && answerIn(*now->entry, address_) != answerIn(*old->entry, address_);
            if (now && (differs || ical::isSingleOverride(*now->entry))) {
                answer(*occurrence, answerIn(*now->entry, address_));
            }
        }
    }

    std::optional<Component> finish() {
        return changed_ ? std::optional(std::move(result_)) : std::nullopt;
    }

    void answer(const Occurrence& occurrence, const std::string& partstat) {
        Component& entry = twinOf(occurrence.entry, event_.calendar(), result_);
        if (ical::isSingleOverride(entry)) {
            changed_ = setAnswer(entry, address_, partstat) || changed_;
            return;
        }
        if (answerIn(entry, address_) == partstat) return;
        Component single =
            ical::overrideFor({occurrence.period, occurrence.id, &entry}, result_, floating_);
        if (!setAnswer(single, address_, partstat)) return;
        result_.children.push_back(std::move(single));
        changed_ = true;
    }

private:
    const ical::Object& event_;
    std::string_view address_;
    const ical::ZonePtr& floating_;
    Component result_;
    bool changed_ = false;
};

}  // namespace

Component withStoredAnswers(const ical::Object& sent, const ical::Object& stored,
                            const AnswersHere& answersHere) {
    struct Origin {
        const Component* entry = nullptr;
        bool moved = false;
    };
    const Index before(stored.timeline());
    std::map<const Component*, Origin> origins{{&sent.mainEntry(), {}}};
    for (const Occurrence& each : leadingOccurrences(sent.timeline())) {
        const std::optional<Occurrence> old = before.find(each.id);
        Origin& origin = origins[each.entry];
        if (old && ical::isSingleOverride(*each.entry)) origin.entry = old->entry;
        origin.moved =
            origin.moved || !old || (old->period != each.period && sent.kind() == "VEVENT");
    }
    Component result = sent.calendar();
    for (const auto& [entry, origin] : origins) {
        carryAnswers(origin.entry != nullptr ? *origin.entry : stored.mainEntry(), origin.moved,
                     answersHere, twinOf(entry, sent.calendar(), result));
    }
    return result;
}

bool movesAnything(const ical::Object& copy, const ical::Object& event) {
    const Index index(event.timeline());
    const std::vector<Occurrence> own = leadingOccurrences(copy.timeline());
    return std::any_of(own.begin(), own.end(), [&](const Occurrence& each) {
        // A copy of single occurrences has no master by which to read their RECURRENCE-IDs.
        bool found = false;
        const auto same = index.find(each.id);
        if (same && same->period == each.period) return false;
        event.timeline().forEach(each.period, [&](const Occurrence& other) {
            return !(found = other.period == each.period);
        });
        return !found;
    });
}

Component withOthersAnswers(const ical::Object& copy, const ical::Object& event,
                            std::string_view address) {
    const Index index(event.timeline());
    std::map<const Component*, const Component*> sources{{&copy.mainEntry(), &event.mainEntry()}};
    for (const Occurrence& each : copy.timeline().listed) {
        const auto same = ical::isSingleOverride(*each.entry) ? index.find(each.id) : std::nullopt;
        if (same) sources[each.entry] = same->entry;
    }
    Component result = copy.calendar();
    for (const auto& [entry, source] : sources) {
        for (ical::Property& line : twinOf(entry, copy.calendar(), result).properties) {
            const std::string other = line.name() == "ATTENDEE" ? addressOf(line) : "";
            const std::string answer =
                other.empty() || other == address ? "" : answerIn(*source, other);
            if (!answer.empty() && answer != partstatOf(line)) {
                line.setParameter("PARTSTAT", answer);
            }
        }
    }
    return result;
}

std::optional<Component> withReply(const ical::Object& event, std::string_view address,
                                   const ical::Object& before, const ical::Object* after,
                                   const ical::ZonePtr& floating) {
    ReplyWriter reply(event, address, floating);
    if (after == nullptr) {
        reply.answerAll("DECLINED");
    } else {
        reply.read(before, *after);
    }
    return reply.finish();
}

std::optional<Component> withAnswers(
    const ical::Object& event, std::string_view address,
    const std::map<std::optional<ical::Instant>, std::string>& partstats,
    const ical::ZonePtr& floating) {
    ReplyWriter reply(event, address, floating);
    const Index index(event.timeline());
    for (const auto& [id, partstat] : partstats) {
        if (!id) reply.answerAll(partstat);
        if (const auto occurrence = id ? index.find(*id) : std::nullopt) {
            reply.answer(*occurrence, partstat);
        }
    }
    return reply.finish();
}

}  // namespace caviar::mapping
