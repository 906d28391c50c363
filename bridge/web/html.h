#pragma once

#include <concepts>

#include "mapping/text/words.h"

namespace caviar::web {

/// Markup in which all text has been escaped. Only a Pen makes it, from literals.
class Html {
public:
    Html() = default;

    const std::string& text() const { return text_; }
    bool empty() const { return text_.empty(); }
    Html& operator+=(const Html& more) {
        text_ += more.text_;
        return *this;
    }
    friend Html operator+(Html first, const Html& second) { return first += second; }

private:
    friend class Pen;

    std::string text_;
};

/// Known when the program is compiled, so it cannot be anything that a user wrote.
struct Markup {
    consteval Markup(const char* literal) : text(literal) {}
    std::string_view text;
};

class Pen {
public:
    explicit Pen(const mapping::Words& say) : say_(say) {}

    /// Each {} is the next argument, escaped unless it is Html, and each {some.key} a phrase of the
    /// catalogue. Attributes must be in double quotes. Line breaks and indentation are dropped.
    template <class... Arguments>
    Html operator()(Markup markup, const Arguments&... arguments) const {
        Html html;
        std::string_view rest = markup.text;
        ((copyToGap(rest, html.text_), write(arguments, html.text_)), ...);
        copyToGap(rest, html.text_);
        return html;
    }

    /// Like operator(), but returns empty markup unless `condition` holds.
    template <class... Arguments>
    Html when(bool condition, Markup markup, const Arguments&... arguments) const {
        return condition ? (*this)(markup, arguments...) : Html();
    }

private:
    void copyToGap(std::string_view& markup, std::string& out) const;
    static void write(std::string_view text, std::string& out);
    static void write(const Html& html, std::string& out) { out += html.text(); }
    static void write(std::integral auto number, std::string& out) {
        out += std::to_string(number);
    }

    const mapping::Words& say_;
};

}  // namespace caviar::web
