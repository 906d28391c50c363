#include "mapping/scheduling/answers.h"

#include <algorithm>

#include "mapping/ical/instances.h"
#include "mapping/model/comparison.h"
#include "mapping/model/entry.h"
#include "mapping/model/occurrence_index.h"
#include "mapping/scheduling/itip.h"

namespace caviar::mapping {
namespace {

using ical::Component;
using ical::Occurrence;

bool setAnswer(Component& entry, std::string_view address, const std::string& answer) {
    if (answer.empty() || answerIn(entry, address).empty() || answerIn(entry, address) == answer) {
        return false;
    }
    for (ical::Property* line : attendees(entry, address)) {
        line->setParameter("PARTSTAT", answer);
        line->setParameter("SCHEDULE-STATUS",
                           answer == "NEEDS-ACTION" ? status::delivered : status::answered);
        line->removeParameter("RSVP");
    }
    return true;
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
        const OccurrenceIndex was(before);
        const OccurrenceIndex is(after);
        const OccurrenceIndex own(event_);
        // The event may have overrides for other people's answers, which the copy lacks.
        for (const ical::Instant id : instancesNamedIn({&before, &after, &event_})) {
            const auto occurrence = own.find(id);
            if (occurrence) {
                readOne(*occurrence, was.find(id), is.find(id), deletesOccurrences(after));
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
    /// `old` and `now` are the occurrence in the two versions of the copy.
    void readOne(const Occurrence& occurrence, const std::optional<Occurrence>& old,
                 const std::optional<Occurrence>& now, bool deletionsCount) {
        if (!now) {
            if (old && deletionsCount) answer(occurrence, "DECLINED");
            return;
        }
        const std::string partstat = answerIn(*now->entry, address_);
        if (!old || partstat != answerIn(*old->entry, address_) ||
            ical::isSingleOverride(*now->entry)) {
            answer(occurrence, partstat);
        }
    }

    const ical::Object& event_;
    std::string_view address_;
    const ical::ZonePtr& floating_;
    Component result_;
    bool changed_ = false;
};

}  // namespace

std::string answerIn(const Component& entry, std::string_view address) {
    const ical::Property* own = attendee(entry, address);
    return own != nullptr ? partstatOf(*own) : "";
}

bool deletesOccurrences(const ical::Object& copy) {
    return ical::isSingleOverride(copy.mainEntry()) || copy.mainEntry().find("EXDATE") != nullptr;
}

std::optional<Component> withSeriesAnswer(const ical::Object& before, const ical::Object& after,
                                          std::string_view address, const ical::ZonePtr& floating) {
    const Component& series = after.mainEntry();
    const std::string answer = answerIn(series, address);
    if (ical::isSingleOverride(series) || answer.empty() || answer == "NEEDS-ACTION" ||
        answerIn(before.mainEntry(), address) != "NEEDS-ACTION") {
        return {};
    }
    const ical::Object plan = withoutExceptions(after, true, floating);
    const OccurrenceIndex planned(plan);
    std::optional<Component> result;
    for (const Occurrence& each : after.timeline().listed) {
        const auto usual =
            ical::isSingleOverride(*each.entry) ? planned.find(each.id) : std::nullopt;
        if (!usual || usual->period != each.period ||
            answerIn(*each.entry, address) != "NEEDS-ACTION" || !saysTheSame(*each.entry, series)) {
            continue;
        }
        if (!result) result = after.calendar();
        for (ical::Property* line :
             attendees(twinOf(each.entry, after.calendar(), *result), address)) {
            line->setParameter("PARTSTAT", answer);
        }
    }
    return result;
}

bool movesAnything(const ical::Object& copy, const ical::Object& event) {
    const OccurrenceIndex index(event);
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
    const OccurrenceIndex index(event);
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
    const OccurrenceIndex index(event);
    for (const auto& [id, partstat] : partstats) {
        if (!id) reply.answerAll(partstat);
        if (const auto occurrence = id ? index.find(*id) : std::nullopt) {
            reply.answer(*occurrence, partstat);
        }
    }
    return reply.finish();
}

}  // namespace caviar::mapping
