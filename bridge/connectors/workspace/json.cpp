#include "bridge/connectors/workspace/json.h"

#include <Poco/JSON/Parser.h>
#include <Poco/JSON/Stringifier.h>

#include <sstream>

#include "mapping/ical/text.h"

namespace caviar::workspace {

using Poco::JSON::Array;
using Poco::JSON::Object;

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
        Json json = holding(parser.parse(text));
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
