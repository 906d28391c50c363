#include "mapping/privacy/name_search.h"

#include <algorithm>
#include <set>

#include "mapping/ical/encoding.h"
#include "mapping/privacy/alias.h"

namespace caviar::mapping {
namespace {

/// The words of a person's name, and of their address before the "@". Some clients give the address
/// as the name.
std::set<std::string> wordsNaming(const Party& person) {
    const auto local = [](const std::string& text) { return text.substr(0, text.find('@')); };
    std::set<std::string> found;
    for (std::string& word : ical::searchWords(local(person.name) + ' ' + local(person.address))) {
        const std::size_t letters = word.find_last_not_of("0123456789") + 1;
        if (letters == 0) continue;
        found.insert(word.substr(0, letters));  // "Ann" for ann2@example.org.
        found.insert(std::move(word));
    }
    return found;
}

}  // namespace

bool namesAnother(std::string_view words, const Roster& roster, const Party& visitor) {
    const std::vector<std::string> written = ical::searchWords(words);
    const std::set<std::string> own = wordsNaming(visitor);
    std::set<std::string> foreign(written.begin(), written.end());
    std::erase_if(foreign, [&](const std::string& each) { return own.contains(each); });
    const std::set<std::string> addresses = addressesIn(words);
    return std::any_of(roster.parties().begin(), roster.parties().end(), [&](const Party& other) {
        if (other.role != Role::Visitor || other.address == visitor.address) return false;
        const std::set<std::string> theirs = wordsNaming(other);
        return addresses.contains(other.address) ||
               std::any_of(theirs.begin(), theirs.end(),
                           [&](const std::string& each) { return foreign.contains(each); });
    });
}

}  // namespace caviar::mapping
