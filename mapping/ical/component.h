#pragma once

// iCalendar as content lines (RFC 5545, 3.1). libical's own tree drops or alters what it does not
// know, so a client's data never passes through it: a line that nobody edits is written back as
// it came.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace caviar::ical {

struct Parameter {
    std::string name;   ///< In upper case.
    std::string value;  ///< As written: with its quotes, and commas between several values.
};

/// Copies share their data until one is edited, since a large series has thousands of lines and is
/// copied at each step of a save.
class Property {
public:
    /// `value` is as written, so TEXT is already escaped.
    Property(std::string name, std::string value, std::vector<Parameter> parameters = {});
    static Property ofText(std::string name, std::string_view text);

    /// In upper case.
    const std::string& name() const { return data_->name; }
    const std::string& value() const { return data_->value; }
    /// The value as TEXT, unescaped.
    std::string text() const;
    const std::vector<Parameter>& parameters() const { return data_->parameters; }
    /// Without quotes and escapes (RFC 6868).
    std::optional<std::string> parameter(std::string_view name) const;
    /// Whether the parameter has this value, in any case.
    bool has(std::string_view name, std::string_view value) const;

    void setValue(std::string value);
    void setParameter(std::string_view name, std::string_view text);
    void removeParameter(std::string_view name);

    /// Keeps the folded lines that the property came in, until it is edited.
    void rememberSource(std::string lines) { edit().source = std::move(lines); }
    std::string unfolded() const;
    void write(std::string& out) const;
    /// The same for a property and its unedited copies, so that work on one can serve them all.
    const void* identity() const { return data_.get(); }

private:
    struct Data {
        std::string name;
        std::string value;
        std::vector<Parameter> parameters;
        std::string source{};
    };

    /// Gives this property data of its own, without the source.
    Data& edit();

    std::shared_ptr<Data> data_;
};

struct Component {
    std::string name;  ///< In upper case.
    std::vector<Property> properties{};
    std::vector<Component> children{};

    /// The first property of that name.
    const Property* find(std::string_view property) const;
    Property* find(std::string_view property);
    std::vector<const Property*> all(std::string_view property) const;
    /// The first such property's TEXT; empty if there is none.
    std::string text(std::string_view property) const;
    /// The same for a keyword such as a STATUS: trimmed and in upper case.
    std::string keyword(std::string_view property) const;

    /// Replaces the first property of that name, or adds it.
    void set(Property property);
    void remove(std::string_view property);
    void removeIf(const std::function<bool(const Property&)>& unwanted);
    void removeChildren(std::string_view component);

    /// An event, a task or a journal entry, as opposed to a zone or an extension.
    bool isEntry() const { return name == "VEVENT" || name == "VTODO" || name == "VJOURNAL"; }
    /// A zone or an extension, which only goes along with other components.
    bool isAncillary() const { return name == "VTIMEZONE" || name.starts_with("X-"); }
    std::vector<const Component*> entries() const;
    std::vector<Component*> entries();

    void write(std::string& out) const;
    std::string toString() const;
};

bool allEntries(const Component& calendar, const std::function<bool(const Component&)>& holds);
bool anyEntry(const Component& calendar, const std::function<bool(const Component&)>& holds);

/// The SEQUENCE of an entry; 0 if it has none.
std::int64_t sequenceOf(const Component& entry);

/// An empty VCALENDAR of the server's own.
Component newCalendar();

}  // namespace caviar::ical
