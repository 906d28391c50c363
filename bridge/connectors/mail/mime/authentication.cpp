#include "bridge/connectors/mail/mime/authentication.h"

#include <algorithm>

#include "mapping/ical/text.h"

namespace caviar::mail {
namespace {

/// "dkim=pass" or "header.d=example.org"; the server's name has no value.
struct Pair {
    std::string key;
    std::string value{};
    bool hasValue = false;
};

using Clause = std::vector<Pair>;

/// Cuts a header at its semicolons. Comments and quoted strings repeat what a sender wrote, so
/// nothing inside them may count as a separator.
class ClauseReader {
public:
    explicit ClauseReader(std::string_view text) : rest_(text) {}

    std::vector<Clause> read() {
        std::vector<Clause> clauses(1);
        while (skipBlanks()) {
            if (take(';')) {
                clauses.emplace_back();
                continue;
            }
            Pair pair{word("=")};
            pair.hasValue = skipBlanks() && take('=');
            if (pair.hasValue && skipBlanks()) pair.value = word("");
            clauses.back().push_back(std::move(pair));
        }
        return clauses;
    }

private:
    static bool isBlank(char each) {
        return std::string_view(" \t\r\n").find(each) != std::string_view::npos;
    }

    char next() {
        const char first = rest_.front();
        rest_.remove_prefix(1);
        return first;
    }

    bool take(char wanted) { return rest_.starts_with(wanted) && next() == wanted; }

    /// Skips blanks and comments. Returns whether anything is left.
    bool skipBlanks() {
        for (int depth = 0;
             !rest_.empty() && (depth > 0 || isBlank(rest_.front()) || rest_.front() == '(');) {
            const char each = next();
            if (each == '\\' && !rest_.empty()) next();
            if (each == '(') ++depth;
            if (each == ')') --depth;
        }
        return !rest_.empty();
    }

    std::string word(std::string_view ends) {
        std::string text;
        for (bool quoted = false; !rest_.empty();) {
            const char each = rest_.front();
            if (!quoted && (isBlank(each) || each == ';' || each == '(' ||
                            ends.find(each) != std::string_view::npos)) {
                break;
            }
            if (next() == '"') {
                quoted = !quoted;
            } else {
                text += each == '\\' && !rest_.empty() ? next() : each;
            }
        }
        return ical::lower(text);
    }

    std::string_view rest_;
};

std::string_view domainOf(std::string_view address) {
    return address.substr(address.rfind('@') + 1);
}

/// Relaxed alignment (RFC 7489, 3.1), as far as it can be told without the list of public suffixes.
bool isAligned(std::string_view proven, std::string_view from) {
    std::string_view child = domainOf(proven);
    std::string_view parent = domainOf(from);
    if (child.size() < parent.size()) std::swap(child, parent);
    return parent.find('.') != std::string_view::npos &&
           (child == parent ||
            (child.ends_with(parent) && child[child.size() - parent.size() - 1] == '.'));
}

bool vouches(const Clause& clause, std::string_view from) {
    if (clause.empty() || clause.front().value != "pass") return false;
    const auto property = [&](std::string_view key, std::string_view otherwise = "") {
        const auto found = std::find_if(clause.begin(), clause.end(),
                                        [&](const Pair& each) { return each.key == key; });
        return found != clause.end() ? std::string_view(found->value) : otherwise;
    };
    const std::string method = clause.front().key.substr(0, clause.front().key.find('/'));
    if (method == "dmarc") return isAligned(property("header.from", from), from);
    if (method == "dkim") return isAligned(property("header.d", property("header.i")), from);
    if (method == "spf") return isAligned(property("smtp.mailfrom"), from);
    return method == "auth" && property("smtp.auth") == from;
}

/// Exchange removes this header from mail that comes from outside.
bool isInternal(const caldav::Headers& headers) {
    const auto found = std::find_if(headers.begin(), headers.end(), [](const auto& each) {
        return ical::sameLetters(each.first, "X-MS-Exchange-Organization-AuthAs");
    });
    return found != headers.end() && ical::sameLetters(ical::trim(found->second), "Internal");
}

}  // namespace

bool isVouchedFor(std::string_view from, const caldav::Headers& headers, std::string_view trusted) {
    if (from.empty() || trusted.empty()) return false;
    if (trusted == microsoft365 && isInternal(headers)) return true;
    for (const auto& [name, value] : headers) {
        if (!ical::sameLetters(name, "Authentication-Results")) continue;
        const std::vector<Clause> clauses = ClauseReader(value).read();
        const Clause& first = clauses.front();
        const bool named = !first.empty() && !first.front().hasValue;
        if (trusted == microsoft365 || (named && first.front().key == trusted)) {
            return std::any_of(clauses.begin(), clauses.end(),
                               [&](const Clause& each) { return vouches(each, from); });
        }
    }
    return false;
}

}  // namespace caviar::mail
