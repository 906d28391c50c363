#include "mapping/privacy/alias.h"

#include <algorithm>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr const char* nobody = "Visitor";

bool isOfWord(char c) {
    return static_cast<unsigned char>(c) >= 0x80 || (c >= 'a' && c <= 'z') ||
           (c >= '0' && c <= '9') || c == '_';
}

bool isOfAddress(char c) {
    return isOfWord(c) || std::string_view(".+-'@&%#!$*").find(c) != std::string_view::npos;
}

/// Replaces each whole match of `word`. `isPart` says which adjacent characters continue a word.
std::string replaced(const std::string& text, const std::string& word, std::string_view with,
                     bool (*isPart)(char)) {
    const std::string lower = ical::lower(text);
    std::string result;
    std::size_t copied = 0;
    for (auto at = lower.find(word); at != std::string::npos;
         at = lower.find(word, std::max(at + 1, copied))) {
        const std::size_t end = at + word.size();
        const bool followsPart = at > 0 && isPart(lower[at - 1]) &&
                                 (isOfWord(lower[at - 1]) || (at > 1 && isOfWord(lower[at - 2])));
        const bool goesOn =
            end < lower.size() && isPart(lower[end]) &&
            (isOfWord(lower[end]) || (end + 1 < lower.size() && isOfWord(lower[end + 1])));
        if (followsPart || goesOn) continue;
        result.append(text, copied, at - copied).append(with);
        copied = end;
    }
    return result.append(text, copied);
}

bool isPerson(const ical::Property& line) {
    return line.name() == "ATTENDEE" || line.name() == "ORGANIZER";
}

ical::Property anonymous(const ical::Property& line, const std::string& alias) {
    ical::Property person = personProperty(line.name(), alias, nobody);
    for (const char* name : {"ROLE", "PARTSTAT", absentName, refusedName}) {
        if (const auto value = line.parameter(name)) person.setParameter(name, *value);
    }
    person.setParameter("SCHEDULE-AGENT", "NONE");
    return person;
}

bool isProse(std::string_view name) {
    return name == "SUMMARY" || name == "DESCRIPTION" || name == "LOCATION" || name == "COMMENT" ||
           name == "CONTACT" || name == "RESOURCES" || name == "CATEGORIES" ||
           name.starts_with("X-ALT-");
}

std::string saltedHash(const std::string& salt, std::string_view text) {
    return ical::stableHash(salt + '\n' + std::string(text));
}

/// The first run of that many bytes that begins a word of the text, and has that hash.
std::string phraseWithHash(const std::string& text, std::size_t length, const std::string& salt,
                           std::string_view hash) {
    for (std::size_t at = 0; at + length <= text.size(); ++at) {
        const bool whole = (at == 0 || !isOfWord(text[at - 1])) &&
                           (at + length == text.size() || !isOfWord(text[at + length]));
        if (whole && saltedHash(salt, text.substr(at, length)) == hash) {
            return text.substr(at, length);
        }
    }
    return "";
}

std::string proseOf(const ical::Component& component) {
    std::string prose;
    for (const ical::Property& line : component.properties) {
        if (isProse(line.name())) prose += ical::lower(line.text()) + '\n';
    }
    for (const ical::Component& child : component.children) prose += proseOf(child);
    return prose;
}

}  // namespace

std::set<std::string> addressesIn(std::string_view text) {
    std::string flat;
    flat.reserve(text.size());
    for (std::size_t at = 0; at < text.size(); ++at) {
        const std::string_view next = text.substr(at, 3);
        if (next == "\r\n " || next == "\r\n\t") {
            at += 2;
        } else if (next.starts_with('\\')) {
            flat += ' ';
            ++at;
        } else {
            flat += text[at];
        }
    }
    flat = ical::lower(flat);
    std::set<std::string> found;
    for (auto at = flat.find('@'); at != std::string::npos; at = flat.find('@', at + 1)) {
        const auto middle = flat.begin() + static_cast<std::ptrdiff_t>(at);
        std::string address(
            std::find_if_not(std::make_reverse_iterator(middle), flat.rend(), isOfAddress).base(),
            std::find_if_not(middle, flat.end(), isOfAddress));
        at = static_cast<std::size_t>(std::find_if_not(middle, flat.end(), isOfAddress) -
                                      flat.begin()) -
             1;
        address.erase(
            std::min(address.find_first_of("'&%#!$*", address.find('@')), address.size()));
        address.erase(address.find_last_not_of('.') + 1);
        // Prose may put signs before an address, and an address may begin with most of them.
        found.insert(
            address.substr(std::min(address.find_first_not_of(".'&%#!$*"), address.size())));
        found.insert(std::move(address));
    }
    return found;
}

/// The hash of the address, and then for each name "LENGTH:HASH".
std::string Alias::digests() const {
    std::string text = saltedHash(alias_, address_);
    for (const std::string& name : names_) {
        text += ' ' + std::to_string(name.size()) + ':' + saltedHash(alias_, name);
    }
    return text;
}

Alias Alias::recognisedIn(const ical::Component& calendar, const std::string& alias,
                          std::string_view digests) {
    const std::vector<std::string_view> hashes = ical::split(digests, ' ');
    Alias found(alias, alias);
    for (const std::string& each : addressesIn(calendar.toString())) {
        if (saltedHash(alias, each) == hashes.at(0)) found.address_ = each;
    }
    if (found.address_ != alias) found.learnNames(calendar);
    const std::string prose = proseOf(calendar);
    for (std::size_t place = 1; place < hashes.size(); ++place) {
        const std::size_t colon = hashes[place].find(':');
        const auto length = ical::toInteger(hashes[place].substr(0, colon)).value_or(0);
        found.learnName(phraseWithHash(prose, static_cast<std::size_t>(length), alias,
                                       hashes[place].substr(colon + 1)));
    }
    return found;
}

void Alias::learnName(const std::string& name) {
    const std::string lower = ical::lower(ical::trim(name));
    if (lower.size() >= 3 && lower != address_) names_.insert(lower);
}

void Alias::learnNames(const ical::Component& component) {
    for (const ical::Property& line : component.properties) {
        if (isPerson(line) && addressOf(line) == address_) {
            learnName(line.parameter("CN").value_or(""));
        }
    }
    for (const ical::Component& child : component.children) learnNames(child);
}

/// A name sorts after its prefixes, so going backwards replaces the longer name first.
std::string Alias::apply(std::string text) const {
    text = replaced(text, address_, alias_, isOfAddress);
    for (auto name = names_.rbegin(); name != names_.rend(); ++name) {
        text = replaced(text, *name, nobody, isOfWord);
    }
    return text;
}

void Alias::apply(ical::Component& component) const {
    for (ical::Property& line : component.properties) {
        for (const char* name : {"DELEGATED-TO", "DELEGATED-FROM", "SENT-BY", "MEMBER"}) {
            if (addressesIn(line.parameter(name).value_or("")).contains(address_)) {
                line.removeParameter(name);
            }
        }
        if (isPerson(line) && addressOf(line) == address_ && address_ != alias_) {
            line = anonymous(line, alias_);
        } else if (isProse(line.name())) {
            if (const std::string text = apply(line.text()); text != line.text()) {
                line.setValue(ical::escapeText(text));
            }
        } else if (line.name() != "UID" && addressesIn(line.value()).contains(address_)) {
            line.setValue(replaced(line.value(), address_, alias_, isOfAddress));
        }
    }
    for (ical::Component& child : component.children) apply(child);
}

}  // namespace caviar::mapping
