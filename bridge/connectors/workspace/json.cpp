#include "bridge/connectors/workspace/json.h"

#include <Poco/JSON/Parser.h>
#include <Poco/JSON/Stringifier.h>

#include <sstream>

#include "mapping/ical/text.h"

namespace caviar::workspace {

using Poco::JSON::Array;
using Poco::JSON::Object;

namespace {

/// Whether the text has an escape there from \uD800 to \uDFFF whose second digit is one of these.
bool isSurrogateAt(std::string_view text, std::size_t place, std::string_view digits) {
    return place + 6 <= text.size() && ical::sameLetters(text.substr(place, 3), "\\ud") &&
           digits.find(text[place + 3]) != std::string_view::npos;
}

/// A title that was cut in the middle of an emoji has half a surrogate pair. That is valid JSON
/// (RFC 8259, 8.2), but the parser refuses it, and one such title would make a room unreadable.
std::string withoutLoneSurrogates(std::string text) {
    constexpr std::string_view high = "89abAB";
    constexpr std::string_view low = "cdefCDEF";
    for (std::size_t place = text.find('\\'); place != std::string::npos;
         place = text.find('\\', place + 2)) {
        if (isSurrogateAt(text, place, high) && isSurrogateAt(text, place + 6, low)) {
            place += 6;
        } else if (isSurrogateAt(text, place, high) || isSurrogateAt(text, place, low)) {
            text.replace(place + 2, 4, "FFFD");
        }
    }
    return text;
}

}  // namespace

Json Json::holding(Poco::Dynamic::Var value) {
    Json json;
    json.value_.swap(value);
    return json;
}

Json Json::object(std::initializer_list<std::pair<std::string, Json>> members) {
    Object::Ptr object = new Object;
    for (const auto& [name, member] : members) object->set(name, member.value_);
    return holding(object);
}

Json Json::array(const std::vector<Json>& items) {
    Array::Ptr array = new Array;
    for (const Json& each : items) array->add(each.value_);
    return holding(array);
}

std::optional<Json> Json::parse(const std::string& text) {
    try {
        Poco::JSON::Parser parser;
        parser.setDepth(64);
        Json json = holding(parser.parse(withoutLoneSurrogates(text)));
        if (json.value_.type() == typeid(Object::Ptr)) return json;
        return {};
    } catch (const Poco::Exception&) {
        return {};
    }
}

bool Json::isArray() const {
    return value_.type() == typeid(Array::Ptr);
}

Json Json::operator[](const std::string& member) const {
    if (value_.type() != typeid(Object::Ptr)) return {};
    return holding(value_.extract<Object::Ptr>()->get(member));
}

std::vector<Json> Json::items() const {
    std::vector<Json> items;
    if (!isArray()) return items;
    for (const Poco::Dynamic::Var& each : *value_.extract<Array::Ptr>()) {
        items.push_back(holding(each));
    }
    return items;
}

std::string Json::text() const {
    return value_.isString() ? value_.extract<std::string>() : "";
}

bool Json::flag(bool otherwise) const {
    return value_.isBoolean() ? value_.extract<bool>() : otherwise;
}

std::int64_t Json::number(std::int64_t otherwise) const {
    if (!value_.isString() && !value_.isInteger()) return otherwise;
    return ical::toInteger(value_.toString()).value_or(otherwise);
}

std::string Json::toString() const {
    std::ostringstream text;
    Poco::JSON::Stringifier::condense(value_, text);
    return text.str();
}

}  // namespace caviar::workspace
