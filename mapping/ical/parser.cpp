#include "mapping/ical/parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "mapping/ical/date_time.h"
#include "mapping/ical/encoding.h"
#include "mapping/ical/error.h"
#include "mapping/ical/text.h"

namespace caviar::ical {
namespace {

constexpr std::size_t deepest = 8;
constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";

struct Line {
    std::size_t number = 0;
    std::string text;    ///< Unfolded and decoded.
    std::string source;  ///< As folded, with CRLF. Empty if it needed repair.
};

[[noreturn]] void fail(const Line& line, std::string_view cause) {
    throw Invalid(fmt::format("Line {}: {}.", line.number, cause));
}

/// Unfolds first and decodes afterwards, because producers fold inside characters.
class LineReader {
public:
    LineReader(std::string_view text, std::string_view charset) : rest_(text), charset_(charset) {
        // Old editors end a file with Ctrl-Z, and C programs with a zero.
        const std::size_t last = rest_.find_last_not_of(std::string_view("\x1A\0", 2));
        rest_ = rest_.substr(0, last + 1);
    }

    std::optional<Line> next() {
        std::string_view physical;
        while (trim(physical).empty()) {
            if (rest_.empty()) return {};
            physical = take();
        }
        if (physical.starts_with(byteOrderMark)) physical.remove_prefix(byteOrderMark.size());
        physical.remove_prefix(std::min(physical.find_first_not_of(" \t"), physical.size()));
        Line line{number_, std::string(physical), std::string(physical).append("\r\n")};
        bool clean = isClean(physical);
        while (continues()) {
            physical = take();
            line.text += physical.substr(1);
            line.source.append(physical).append("\r\n");
            clean = clean && isClean(physical);
        }
        if (!clean) mend(line);
        return line;
    }

    std::string_view rest() const { return rest_; }
    std::size_t number() const { return number_; }
    void skip(std::size_t bytes, std::size_t lines) {
        rest_.remove_prefix(bytes);
        number_ += lines;
    }

private:
    std::string_view take() {
        const auto* stop =
            std::find_if(rest_.begin(), rest_.end(), [](char c) { return c == '\r' || c == '\n'; });
        const std::string_view physical(rest_.begin(), stop);
        rest_.remove_prefix(physical.size());
        const std::size_t ending =
            rest_.starts_with("\r\r\n") ? 3 : (rest_.starts_with("\r\n") ? 2 : 1);
        rest_.remove_prefix(std::min(ending, rest_.size()));
        ++number_;
        return physical;
    }

    bool continues() {
        while (rest_.starts_with('\r') || rest_.starts_with('\n')) take();
        return rest_.starts_with(' ') || rest_.starts_with('\t');
    }

    void mend(Line& line) const {
        if (line.text.find('\0') != std::string::npos) {
            fail(line, "it holds a zero byte, so this is not text");
        }
        line.text = decodeLine(line.text, charset_);
        line.source.clear();
    }

    std::string_view rest_;
    std::string_view charset_;
    std::size_t number_ = 0;
};

bool isNameCharacter(char c) {
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' ||
           c == '_' || c == '.';
}

bool isName(std::string_view text) {
    return !text.empty() && std::all_of(text.begin(), text.end(), isNameCharacter);
}

/// Takes a name off the front. Clients look for the standard ones in upper case.
std::string takeName(std::string_view& rest, bool& asWritten) {
    const std::string_view written(rest.begin(),
                                   std::find_if_not(rest.begin(), rest.end(), isNameCharacter));
    rest.remove_prefix(written.size());
    std::string name = upper(written);
    asWritten = asWritten && (name == written || name.starts_with("X-"));
    return name;
}

bool beginsParameter(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of("; "), text.size()));
    const auto* end = std::find_if_not(text.begin(), text.end(), isNameCharacter);
    return end != text.end() && *end == (end == text.begin() ? ':' : '=');
}

/// Apple leaves quotes and semicolons bare in an address. A quote counts only at the start of a
/// value, and a semicolon only if a parameter follows.
std::string takeParameterValue(std::string_view& rest) {
    bool quoted = false;
    std::size_t end = 0;
    for (; end < rest.size(); ++end) {
        if (rest[end] == '"') quoted = !quoted && (end == 0 || rest[end - 1] == ',');
        if (quoted) continue;
        if (rest[end] == ':' || (rest[end] == ';' && beginsParameter(rest.substr(end, 200)))) break;
    }
    std::string value(rest.substr(0, end));
    rest.remove_prefix(end);
    return value;
}

/// Outlook's "(UTC+01:00) Amsterdam" has a colon, and other programs pass it on without quotes.
bool takeRestOfZoneName(std::vector<Parameter>& parameters, std::string_view& rest) {
    if (parameters.empty() || parameters.back().name != "TZID") return false;
    const std::size_t colon = rest.rfind(':');
    std::string& tzid = parameters.back().value;
    const std::string whole = tzid + std::string(rest.substr(0, colon));
    if (colon == 0 || whole.find('"') != std::string::npos ||
        !parseDateTime(rest.substr(colon + 1, 15))) {
        return false;
    }
    tzid = '"' + whole + '"';
    rest.remove_prefix(colon);
    return true;
}

std::optional<Property> readProperty(Line& line) {
    std::string_view rest = line.text;
    bool asWritten = true;
    std::string name = takeName(rest, asWritten);
    std::vector<Parameter> parameters;
    while (rest.starts_with(';')) {
        rest.remove_prefix(std::min(rest.find_first_not_of("; "), rest.size()));
        if (rest.starts_with(':')) break;
        std::string parameter = takeName(rest, asWritten);
        if (parameter.empty() || !rest.starts_with('=')) return {};
        rest.remove_prefix(1);
        parameters.push_back({std::move(parameter), takeParameterValue(rest)});
    }
    if (name.empty() || !rest.starts_with(':')) return {};
    if (takeRestOfZoneName(parameters, rest)) asWritten = false;
    Property property(std::move(name), std::string(rest.substr(1)), std::move(parameters));
    if (asWritten) property.rememberSource(std::move(line.source));
    return property;
}

class TreeBuilder {
public:
    TreeBuilder(bool wholeFile, const EntrySink& sink) : wholeFile_(wholeFile), sink_(sink) {}

    void add(Line& line) {
        std::optional<Property> property = readProperty(line);
        if (open_.empty()) return addOutside(line, std::move(property));
        if (!property && continuesText(line)) return;
        if (!property) fail(line, inQuotes(line.text) + " is not of the form NAME:value");
        if (property->name() == "BEGIN") return begin(line, upper(trim(property->value())));
        if (property->name() == "END") return end(line, upper(trim(property->value())));
        open_.back().properties.push_back(std::move(*property));
    }

    /// The properties of the component that is being read. Null outside a calendar.
    std::vector<Property>* properties() {
        return open_.empty() ? nullptr : &open_.back().properties;
    }

    std::vector<Component> finish() {
        if (!open_.empty()) {
            throw Invalid("The data is cut off: END:" + shortened(open_.back().name, 60) +
                          " is missing.");
        }
        if (calendars_.empty()) {
            throw Invalid("The data is empty; iCalendar begins with BEGIN:VCALENDAR.");
        }
        return std::move(calendars_);
    }

private:
    /// Home-made exports put a description's line breaks in as they are.
    bool continuesText(const Line& line) {
        std::vector<Property>& properties = open_.back().properties;
        if (!wholeFile_ || properties.empty() || properties.back().name() != "DESCRIPTION") {
            return false;
        }
        const std::string start = upper(line.text.substr(0, 6));
        const bool damagedProperty =
            start.starts_with("DT") || start == "RRULE;" || start == "EXDATE" || start == "ATTEND";
        if (!damagedProperty) {
            properties.back().setValue(properties.back().value() + "\\n" + line.text);
        }
        return !damagedProperty;
    }

    void addOutside(const Line& line, std::optional<Property> property) {
        const bool opens = property && property->name() == "BEGIN" &&
                           sameLetters(trim(property->value()), "VCALENDAR");
        if (opens && (wholeFile_ || calendars_.empty())) {
            open_.push_back({"VCALENDAR"});
        } else if (calendars_.empty()) {
            fail(line, "iCalendar begins with BEGIN:VCALENDAR, not with " + inQuotes(line.text));
        } else if (wholeFile_ && property && property->name().starts_with("X-")) {
            calendars_.back().properties.push_back(std::move(*property));
        } else {
            fail(line, inQuotes(line.text) + " follows END:VCALENDAR");
        }
    }

    void begin(const Line& line, std::string name) {
        if (!isName(name)) fail(line, inQuotes(line.text) + " names no component");
        if (open_.size() == deepest) {
            fail(line, fmt::format("components are nested over {} deep", deepest));
        }
        Component component{std::move(name)};
        if (component.name == "VCALENDAR" || (component.isEntry() && open_.size() > 1)) {
            fail(line,
                 inQuotes(line.text) + " comes before END:" + shortened(open_.back().name, 60));
        }
        open_.push_back(std::move(component));
    }

    void end(const Line& line, const std::string& name) {
        const bool strayLetters = wholeFile_ && open_.size() == 1 && name.starts_with("VCALENDAR");
        if (name != open_.back().name && !strayLetters) {
            fail(line, inQuotes(line.text) +
                           " stands where END:" + shortened(open_.back().name, 60) + " should");
        }
        Component finished = std::move(open_.back());
        open_.pop_back();
        if (sink_ && open_.size() == 1 && !finished.isAncillary()) {
            return sink_(calendars_.size(), finished);
        }
        (open_.empty() ? calendars_ : open_.back().children).push_back(std::move(finished));
    }

    bool wholeFile_;
    const EntrySink& sink_;
    std::vector<Component> open_;
    std::vector<Component> calendars_;
};

/// Each changed date of a series lists the attendees again. Equal lines are read only once, and
/// share their memory.
class RepeatedAttendees {
public:
    /// Reads the next line if it is an ATTENDEE.
    bool read(LineReader& lines, TreeBuilder& tree) {
        const std::string_view rest = lines.rest();
        std::vector<Property>* properties = tree.properties();
        if (properties == nullptr || !rest.starts_with("ATTENDEE")) return false;
        if (const auto same = known_.find(firstLineOf(rest)); same != known_.end()) {
            properties->push_back(same->second.first);
            lines.skip(same->first.size(), same->second.second);
            return true;
        }
        const std::size_t number = lines.number();
        Line line = lines.next().value();
        tree.add(line);
        if (known_.size() == mostKnown) known_.clear();
        known_.try_emplace(rest.substr(0, rest.size() - lines.rest().size()), properties->back(),
                           lines.number() - number);
        return true;
    }

private:
    static constexpr std::size_t mostKnown = 5'000;

    /// With all that LineReader would take along with it. Empty if its end is not near.
    static std::string_view firstLineOf(std::string_view text) {
        text = text.substr(0, 1'000);
        for (auto end = text.find('\n'); end != std::string_view::npos && end + 1 < text.size();
             end = text.find('\n', end + 1)) {
            if (isNameCharacter(text[end + 1])) return text.substr(0, end + 1);
        }
        return {};
    }

    /// By the text as written: the property, and how many folded lines it takes.
    std::unordered_map<std::string_view, std::pair<Property, std::size_t>> known_;
};

std::vector<Component> read(std::string_view bytes, std::string_view charset, bool wholeFile,
                            const EntrySink& sink = {}) {
    const std::string converted = isNarrow(bytes) ? "" : narrowed(bytes);
    LineReader lines(isNarrow(bytes) ? withoutMarks(bytes) : converted, charset);
    TreeBuilder tree(wholeFile, sink);
    const bool isLong = bytes.size() > 8'000;
    RepeatedAttendees attendees;
    while (true) {
        if (isLong && attendees.read(lines, tree)) continue;
        std::optional<Line> line = lines.next();
        if (!line) return tree.finish();
        tree.add(*line);
    }
}

}  // namespace

Component parse(std::string_view bytes, std::string_view charset) {
    return std::move(read(bytes, charset, false).front());
}

Component parsePart(std::string_view text) {
    return parse("BEGIN:VCALENDAR\r\n" + std::string(text) + "END:VCALENDAR").children.at(0);
}

std::vector<Component> parseFile(std::string_view bytes, std::string_view charset,
                                 const EntrySink& sink) {
    return read(bytes, charset, true, sink);
}

}  // namespace caviar::ical
