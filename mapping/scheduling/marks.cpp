#include "mapping/scheduling/marks.h"

#include <algorithm>
#include <string>
#include <vector>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr const char* formerStatus = "X-STATUS";

std::string openingOfMark(const Words& say) {
    return '[' + say("mark.opening") + ' ';
}

/// In every language.
struct MarkWords {
    std::vector<std::string> openings;
    std::vector<std::string> clientPrefixes;

    MarkWords() {
        for (const std::string& language : Words::languages()) {
            const Words& say = *Words::in(language);
            openings.push_back(openingOfMark(say));
            for (const std::string_view each : ical::split(say["mark.client_prefixes"], ';')) {
                clientPrefixes.push_back(std::string(each) + ": ");
            }
        }
    }
};

std::size_t startOfMark(std::string_view title, const std::vector<std::string>& openings) {
    for (auto at = title.find('['); at != std::string_view::npos; at = title.find('[', at + 1)) {
        for (const std::string& each : openings) {
            if (title.substr(at).starts_with(each)) return at;
        }
    }
    return std::string_view::npos;
}

/// The first mark in a title, with the space after it; empty if there is none. People type in
/// front of one, and Outlook puts a word of its own before a cancelled event's.
std::string_view markIn(std::string_view title) {
    static const MarkWords known;
    std::size_t start = startOfMark(title, known.openings);
    const std::size_t end = title.find(']', start);
    if (end == std::string_view::npos) return {};
    if (std::count(known.clientPrefixes.begin(), known.clientPrefixes.end(),
                   title.substr(0, start)) > 0) {
        start = 0;
    }
    return title.substr(start, end - start + (title.substr(end).starts_with("] ") ? 2 : 1));
}

void unmarkTitle(ical::Component& entry) {
    ical::Property* summary = entry.find("SUMMARY");
    if (summary == nullptr || markIn(summary->value()).empty()) return;
    std::string title;
    std::string_view rest = summary->value();
    for (std::string_view found = markIn(rest); !found.empty(); found = markIn(rest)) {
        title.append(rest.begin(), found.begin());
        rest = {found.end(), rest.end()};
    }
    title += rest;
    if (title.empty()) {
        entry.remove("SUMMARY");
    } else {
        summary->setValue(std::move(title));
    }
}

/// The entry's mark from its opening to its closing bracket; empty if it has none.
std::string bareMarkOf(const ical::Component& entry) {
    const std::string title = entry.text("SUMMARY");
    const std::string_view mark = markIn(title);
    if (mark.empty()) return "";
    const std::size_t start = mark.find('[');
    return std::string(mark.substr(start, mark.rfind(']') + 1 - start));
}

const ical::Property* refusalWithSameMark(const ical::Component& slip,
                                          const ical::Component& entry) {
    const std::string mark = bareMarkOf(entry);
    for (const ical::Component* stored : slip.entries()) {
        if (!mark.empty() && bareMarkOf(*stored) == mark) return stored->find(refusedName);
    }
    return nullptr;
}

/// Null unless the entry belongs to a slip. Only the property that makeSlip adds shows that, here
/// or in the stored slip. A mark's text is not enough, since people choose the names and titles.
const ical::Property* refusalIn(const ical::Component* slip, const ical::Component& entry) {
    if (const ical::Property* own = entry.find(refusedName); own != nullptr || slip == nullptr) {
        return own;
    }
    for (const ical::Component* stored : slip->entries()) {
        if (stored->text("RECURRENCE-ID") == entry.text("RECURRENCE-ID")) {
            return stored->find(refusedName);
        }
    }
    return refusalWithSameMark(*slip, entry);
}

void unmarkStatus(ical::Component& entry, const ical::Component* slip) {
    const ical::Property* refusal = refusalIn(slip, entry);
    if (refusal == nullptr) return;
    const std::string before = refusal->parameter(formerStatus).value_or("");
    if (isCancelled(entry) && before.empty()) entry.remove("STATUS");
    if (isCancelled(entry)) entry.set(ical::Property::ofText("STATUS", before));
    entry.remove(refusedName);
}

}  // namespace

void mark(ical::Component& entry, std::string_view reason, const Words& say) {
    std::string words(reason);
    std::replace(words.begin(), words.end(), '[', '(');
    std::replace(words.begin(), words.end(), ']', ')');
    const std::string front =
        ical::Property::ofText("SUMMARY", openingOfMark(say) + words + ']').value();
    if (ical::Property* summary = entry.find("SUMMARY")) {
        summary->setValue(front + ' ' + summary->value());
    } else {
        entry.set({"SUMMARY", front});
    }
}

void makeSlip(ical::Component& calendar, std::string_view code, std::string_view reason,
              const Words& say) {
    const bool cancelling = allEntries(calendar, isCancelled);
    for (ical::Component* entry : calendar.entries()) {
        if (isCancelled(*entry) && !cancelling) continue;
        ical::Property refusal(refusedName, std::string(code));
        if (entry->find("STATUS") != nullptr) {
            refusal.setParameter(formerStatus, entry->keyword("STATUS"));
        }
        entry->set(std::move(refusal));
        entry->set({"STATUS", "CANCELLED"});
        mark(*entry, reason, say);
    }
}

void unmark(ical::Component& calendar, const ical::Component* slip) {
    for (ical::Component* entry : calendar.entries()) {
        unmarkStatus(*entry, slip);
        unmarkTitle(*entry);
    }
}

bool comesFrom(const ical::Component& calendar, const ical::Component& slip) {
    return anyEntry(calendar, [&](const ical::Component& entry) {
        return refusalWithSameMark(slip, entry) != nullptr;
    });
}

bool isMarked(const ical::Component& calendar) {
    return anyEntry(calendar, [](const ical::Component& entry) {
        return !markIn(entry.text("SUMMARY")).empty() || entry.find(refusedName) != nullptr;
    });
}

void hideMarks(ical::Component& calendar) {
    for (ical::Component* entry : calendar.entries()) unmarkTitle(*entry);
}

std::string plainTitleOf(const ical::Component& entry) {
    const ical::Property* summary = entry.find("SUMMARY");
    if (summary == nullptr || markIn(summary->value()).empty()) return entry.text("SUMMARY");
    ical::Component plain{entry.name, {*summary}};
    unmarkTitle(plain);
    return plain.text("SUMMARY");
}

}  // namespace caviar::mapping
