#include "mapping/model/notes.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "mapping/ical/encoding.h"
#include "mapping/ical/text.h"
#include "mapping/model/description.h"

namespace caviar::mapping {
namespace {

constexpr std::array<std::string_view, 4> noteLabels{"lunch", "equipment", "seats", "remote"};
constexpr std::size_t longestLabel = 48;

/// Word writes "·", "o" and "§" for its three levels, or else characters of the Symbol font.
constexpr auto bulletSigns =
    std::to_array<std::string_view>({"-", "* ", "*\t", "+ ", "o ", "o\t", "•", "·", "◦", "▪", "●",
                                     "○", "■", "‣", "–", "—", "§", "\uF0B7", "\uF0A7"});

/// Labels that the kitchen must see, even if nobody wrote "Lunch:" above them.
constexpr auto dietLabels = std::to_array<std::string_view>(
    {"allerg", "diet:", "diets:", "dietary", "intoleran", "mittagessen:"});
constexpr auto dietWords = std::to_array<std::string_view>(
    {"allerg", "intoleran", "vegan", "vegetar", "gluten", "lactos", "laktos", "dairy", "halal",
     "kosher", "coeliac", "celiac", "peanut", " nut ", " nuts", "shellfish", "sesame"});

/// Below "Lunch:", an unknown label is more likely a guest's name, as in "Vera: no fish".
constexpr auto otherHeadings = std::to_array<std::string_view>(
    {"agenda",   "topic",   "topics",       "goal",      "goals",   "purpose",    "background",
     "location", "where",   "when",         "room",      "parking", "directions", "dial-in",
     "dial in",  "join",    "link",         "phone",     "zoom",    "teams",      "meeting id",
     "passcode", "contact", "host",         "attendees", "budget",  "dress code", "ps",
     "http",     "https",   "tagesordnung", "ort"});

bool isAmong(std::span<const std::string_view> words, std::string_view word) {
    return std::find(words.begin(), words.end(), word) != words.end();
}

/// Without the asterisks and underscores that stand for bold text.
std::string_view withoutEmphasis(std::string_view text) {
    const std::size_t begin = text.find_first_not_of("*_ \t");
    return begin == std::string_view::npos
               ? std::string_view()
               : text.substr(begin, text.find_last_not_of("*_ \t") + 1 - begin);
}

std::size_t bulletLength(std::string_view text) {
    for (const std::string_view sign : bulletSigns) {
        if (text.starts_with(sign)) return sign.size();
    }
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const std::string_view next = text.substr(digits, 2);
    const bool numbered = next == ". " || next == ") " || next == ".\t" || next == ")\t";
    return digits > 0 && digits < 3 && numbered ? digits + 2 : 0;
}

/// One line of a description that is not blank.
struct NoteLine {
    std::size_t blanksBefore = 0;
    std::size_t indent = 0;
    bool isBullet = false;
    std::string_view text;   ///< Without its bullet. Empty for a line that divides sections.
    std::string_view label;  ///< The text before its colon.
    std::string_view rest;

    NoteLine(std::string_view line, std::size_t blanks)
        : blanksBefore(blanks), indent(line.find_first_not_of(" \t")), text(ical::trim(line)) {
        // Teams puts underscores above its own text, and Google Meet "-::~:~::~".
        if (text.size() > 1 && text.find_first_not_of("-_=~:*. ") == std::string_view::npos) {
            text = {};
        }
        isBullet = bulletLength(text) > 0;
        text = ical::trim(text.substr(bulletLength(text)));
        const std::size_t colon = text.substr(0, longestLabel).find(':');
        if (colon == std::string_view::npos) return;
        label = withoutEmphasis(text.substr(0, colon));
        rest = withoutEmphasis(text.substr(colon + 1));
    }

    bool isAboutDiet() const {
        const std::string lower = ' ' + ical::lower(text) + ' ';
        return std::any_of(dietWords.begin(), dietWords.end(), [&](std::string_view word) {
            return lower.find(word) != std::string::npos;
        });
    }

    /// Whether the line starts that note. "Lunch on Tuesday:", "Equipment needed:" and "Allergies:"
    /// also count.
    bool opens(Note note) const {
        const std::string own = ical::lower(label.empty() ? withoutEmphasis(text) : label);
        const std::string wanted(noteLabels.at(static_cast<std::size_t>(note)));
        if (note == Note::Seats || note == Note::Remote) return !label.empty() && own == wanted;
        if (note == Note::Equipment) {
            return !label.empty() && (own == wanted || own == wanted + " needed");
        }
        if (label.empty()) return (own == wanted && !isBullet) || own.starts_with("allerg");
        const auto begins = [&](std::string_view word) { return (own + ':').starts_with(word); };
        return own == wanted || (begins(wanted + ' ') && !hasTimeOfDay()) ||
               std::any_of(dietLabels.begin(), dietLabels.end(), begins);
    }

    /// The colon in "Lunch at 12:30" does not end a label.
    bool hasTimeOfDay() const {
        const std::size_t colon = text.find(':');
        const auto isDigit = [&](std::size_t at) {
            return at < text.size() && text[at] >= '0' && text[at] <= '9';
        };
        return isDigit(colon - 1) && isDigit(colon + 1) && isDigit(colon + 2) &&
               text.find(':', colon + 1) == std::string_view::npos && !isAboutDiet();
    }
};

/// Splits "Seats: 6, Lunch: no nuts" into two lines.
std::string withLabelsOnOwnLines(std::string text) {
    for (auto at = text.find_first_of(",;|"); at != std::string::npos;
         at = text.find_first_of(",;|", at + 1)) {
        const std::string_view next = std::string_view(text).substr(at + 1, 16);
        const std::size_t colon = next.substr(0, next.find('\n')).find(':');
        if (colon != std::string_view::npos &&
            isAmong(noteLabels, ical::lower(ical::trim(next.substr(0, colon))))) {
            text[at] = '\n';
        }
    }
    return text;
}

std::vector<NoteLine> noteLinesOf(std::string_view description) {
    std::vector<NoteLine> lines;
    for (std::size_t blanks = 0; !description.empty();) {
        const std::string_view line = description.substr(0, description.find('\n'));
        description.remove_prefix(std::min(line.size() + 1, description.size()));
        if (ical::trim(line).empty()) {
            ++blanks;
        } else {
            lines.emplace_back(line, std::exchange(blanks, 0));
        }
    }
    return lines;
}

/// A label, and the lines that have been found to belong to it.
class NoteBlock {
public:
    NoteBlock(Note note, const NoteLine& head) : note_(note), head_(&head), last_(&head) {}

    /// Takes the next line, if it belongs to the label.
    bool takes(const NoteLine& line) {
        if (line.text.empty() || isAmong(noteLabels, ical::lower(line.label))) return false;
        if (!belongs(line) && !(note_ == Note::Lunch && line.isAboutDiet())) return false;
        if (last_ == head_) doubleSpaced_ = line.blanksBefore == 1 && !line.isBullet;
        last_ = &line;
        return true;
    }

private:
    bool belongs(const NoteLine& line) const {
        const bool deeper = line.indent > head_->indent;
        if (head_->isBullet && !deeper) return false;  // The next point of an agenda.
        const bool bare = head_->rest.empty();
        if (line.isBullet) return line.blanksBefore < 2 || (bare && last_ == head_);
        if (isAmong(otherHeadings, ical::lower(line.label))) return false;
        if (note_ != Note::Lunch && !line.label.empty()) return false;
        if (bare && last_ == head_) return true;
        // Outlook for Windows ends each paragraph with an empty line.
        if (line.blanksBefore > (bare && doubleSpaced_ ? 1U : 0U)) return false;
        if (deeper || last_->text.ends_with(',')) return true;
        // Equipment is read strictly: pools choose a room by it, so a stray sentence does harm.
        return note_ == Note::Lunch || (bare && !last_->isBullet);
    }

    Note note_;
    const NoteLine* head_;
    const NoteLine* last_;
    bool doubleSpaced_ = false;
};

std::optional<std::string> firstLineOf(const ical::Component& entry, Note note) {
    std::string text = entry.text("DESCRIPTION");
    for (auto at = text.find("\u00A0"); at != std::string::npos; at = text.find("\u00A0", at)) {
        text.replace(at, 2, " ");
    }
    for (const std::string_view line : ical::split(text, '\n')) {
        const std::size_t colon = line.find(':');
        if (colon != std::string_view::npos &&
            ical::sameLetters(ical::trim(line.substr(0, colon)),
                              noteLabels.at(static_cast<std::size_t>(note)))) {
            return std::string(ical::trim(line.substr(colon + 1)));
        }
    }
    return {};
}

void appendItem(std::string& note, std::string_view item, char separator) {
    if (item.empty()) return;
    if (!note.empty()) {
        if (std::string_view(",;:").find(note.back()) == std::string_view::npos) note += separator;
        note += ' ';
    }
    note += item;
}

}  // namespace

std::optional<std::string> noteOf(const ical::Component& entry, Note note, Reading reading) {
    if (reading == Reading::FirstLine) return firstLineOf(entry, note);
    const std::string description = withLabelsOnOwnLines(descriptionOf(entry));
    const std::vector<NoteLine> lines = noteLinesOf(description);
    const char separator = note == Note::Lunch ? ';' : ',';
    std::optional<std::string> found;
    std::optional<NoteBlock> block;
    for (const NoteLine& line : lines) {
        if (line.opens(note)) {
            if (!found) found.emplace();
            // "Lunch for Vera: no fish" needs its label to make sense.
            const bool qualified =
                note == Note::Lunch &&
                !ical::sameLetters(line.label.empty() ? withoutEmphasis(line.text) : line.label,
                                   noteLabels.front());
            appendItem(*found, qualified ? line.text : line.rest, separator);
            block.emplace(note, line);
        } else if (found && block && block->takes(line)) {
            appendItem(*found, line.text, separator);
        } else {
            block.reset();
            // Another label, such as "Seats:", may stand between the order and its list.
            if (found && note == Note::Lunch && line.isBullet && line.isAboutDiet()) {
                appendItem(*found, line.text, separator);
            }
        }
        if (note == Note::Seats && found && !found->empty()) break;
    }
    return found;
}

std::string equipmentOf(const ical::Component& entry, Reading reading) {
    std::string wanted;
    for (const ical::Property* list : entry.all("RESOURCES")) {
        const std::string text = list->text();
        for (const std::string_view item : ical::split(text, ',')) {
            wanted.append(wanted.empty() ? "" : ", ").append(item);
        }
    }
    return wanted.empty() ? noteOf(entry, Note::Equipment, reading).value_or("") : wanted;
}

RemoteList::RemoteList(const ical::Component& entry, Reading reading) {
    std::string line = ical::foldCase(noteOf(entry, Note::Remote, reading).value_or(""));
    std::replace_if(
        line.begin(), line.end(),
        [](char c) { return c == ';' || c == '<' || c == '>' || c == '(' || c == ')'; }, ',');
    for (std::string_view item : ical::split(line, ',')) {
        if (item.ends_with('.')) item.remove_suffix(1);
        for (auto at = item.find(" and "); at != std::string_view::npos; at = item.find(" and ")) {
            words_.emplace_back(item.substr(0, at));
            item.remove_prefix(at + 5);
        }
        words_.emplace_back(item);
        for (const std::string_view word : ical::split(item, ' ')) {
            if (word.find('@') != std::string_view::npos) {
                words_.emplace_back(word.substr(word.find(':') + 1));
            }
        }
    }
    std::sort(words_.begin(), words_.end());
}

bool RemoteList::has(std::string_view address, std::string_view name) const {
    const auto listed = [&](std::string_view word) {
        return !word.empty() &&
               std::binary_search(words_.begin(), words_.end(), ical::foldCase(word));
    };
    return !words_.empty() && (listed("all") || listed(address) || listed(name));
}

}  // namespace caviar::mapping
