#include "mapping/text/plural_forms.h"

#include <array>
#include <charconv>
#include <functional>
#include <stdexcept>
#include <string>

#include "mapping/ical/text.h"

namespace caviar::mapping {
namespace {

/// Evaluates the part of C that gettext allows in a plural expression.
class PluralExpression {
public:
    using Number = std::uint64_t;

    PluralExpression(std::string_view text, Number n) : rest_(text), n_(n) {}

    Number conditional() {
        const Number condition = binary(1);
        if (!take("?")) return condition;
        const Number ifTrue = conditional();
        expect(":");
        const Number ifFalse = conditional();
        return condition != 0 ? ifTrue : ifFalse;
    }

private:
    struct Operator {
        std::string_view sign;
        int precedence;
        Number (*apply)(Number, Number);
    };

    template <class Function>
    static Number applied(Number a, Number b) {
        return static_cast<Number>(Function()(a, b));
    }

    const Operator* nextOperator() {
        // "<=" stands before "<". Both sides of a condition are evaluated, so a divisor may be 0.
        static constexpr std::array<Operator, 13> operators{{
            {"||", 1, applied<std::logical_or<>>},
            {"&&", 2, applied<std::logical_and<>>},
            {"==", 3, applied<std::equal_to<>>},
            {"!=", 3, applied<std::not_equal_to<>>},
            {"<=", 4, applied<std::less_equal<>>},
            {">=", 4, applied<std::greater_equal<>>},
            {"<", 4, applied<std::less<>>},
            {">", 4, applied<std::greater<>>},
            {"+", 5, applied<std::plus<>>},
            {"-", 5, applied<std::minus<>>},
            {"*", 6, applied<std::multiplies<>>},
            {"/", 6, [](Number a, Number b) { return b == 0 ? 0 : a / b; }},
            {"%", 6, [](Number a, Number b) { return b == 0 ? 0 : a % b; }},
        }};
        rest_ = ical::trim(rest_);
        for (const Operator& each : operators) {
            if (rest_.starts_with(each.sign)) return &each;
        }
        return nullptr;
    }

    Number binary(int lowestPrecedence) {
        Number value = operand();
        for (const Operator* next = nextOperator();
             next != nullptr && next->precedence >= lowestPrecedence; next = nextOperator()) {
            expect(next->sign);
            value = next->apply(value, binary(next->precedence + 1));
        }
        return value;
    }

    Number operand() {
        if (take("n")) return n_;
        if (take("!")) return operand() == 0 ? 1 : 0;
        Number value = 0;
        const char* end = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value).ptr;
        if (end != rest_.data()) {
            rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
            return value;
        }
        expect("(");
        value = conditional();
        expect(")");
        return value;
    }

    bool take(std::string_view sign) {
        rest_ = ical::trim(rest_);
        if (!rest_.starts_with(sign)) return false;
        rest_.remove_prefix(sign.size());
        return true;
    }

    void expect(std::string_view sign) {
        if (!take(sign)) throw std::logic_error("Plural-Forms lacks " + std::string(sign));
    }

    std::string_view rest_;
    Number n_;
};

}  // namespace

std::size_t pluralFormOf(std::string_view pluralForms, std::int64_t number) {
    constexpr std::string_view name = "plural=";
    const auto bits = static_cast<std::uint64_t>(number);
    const std::string_view expression = pluralForms.substr(pluralForms.find(name));
    return PluralExpression(expression.substr(name.size()), number < 0 ? 0 - bits : bits)
        .conditional();
}

}  // namespace caviar::mapping
