#pragma once

#include <Poco/Dynamic/Var.h>

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace caviar::workspace {

/// A JSON value. A member that is absent, null or of another type reads as empty. Copies are cheap.
class Json {
public:
    Json() = default;
    Json(const std::string& text) : value_(text) {}
    Json(const char* text) : value_(std::string(text)) {}
    Json(bool flag) : value_(flag) {}
    Json(std::int64_t number) : value_(number) {}

    static Json object(std::initializer_list<std::pair<std::string, Json>> members);
    static Json array(const std::vector<Json>& items);
    /// Empty unless the text is one whole object.
    static std::optional<Json> parse(const std::string& text);

    bool isNull() const { return value_.isEmpty(); }
    bool isArray() const;
    Json operator[](const std::string& member) const;
    std::vector<Json> items() const;
    std::string text() const;
    bool flag(bool otherwise = false) const;
    /// Also reads a number that is written as a string.
    std::int64_t number(std::int64_t otherwise = 0) const;

    std::string toString() const;

private:
    static Json holding(Poco::Dynamic::Var value);

    Poco::Dynamic::Var value_;
};

}  // namespace caviar::workspace
