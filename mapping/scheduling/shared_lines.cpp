#include "mapping/scheduling/shared_lines.h"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "mapping/ical/text.h"
#include "mapping/model/entry.h"

namespace caviar::mapping {
namespace {

constexpr std::string_view packedOpening = "PARTS ";

[[noreturn]] void failAsDamaged() {
    throw std::runtime_error("The shared text of a meeting is damaged.");
}

/// Takes the text before the separator off the front, and the separator too.
std::string_view takeUntil(std::string_view& text, char separator) {
    const std::string_view front = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(front.size() + 1, text.size()));
    return front;
}

/// Takes as many bytes off the front as `count` says.
std::string_view takeCounted(std::string_view& text, std::string_view count) {
    const auto length = static_cast<std::size_t>(ical::toInteger(count).value_or(-1));
    if (length > text.size()) failAsDamaged();
    const std::string_view front = text.substr(0, length);
    text.remove_prefix(length);
    return front;
}

SharedAttendee takeAttendee(std::string_view& index, std::string_view lines) {
    const std::string_view address = takeUntil(index, ' ');
    const std::string_view answer = takeUntil(index, ' ');
    takeCounted(lines, takeUntil(index, ' '));
    return {address, answer, takeCounted(lines, takeUntil(index, '\n'))};
}

/// The index from the first row that does not sort before the address, by binary search.
std::string_view rowsFrom(std::string_view index, std::string_view address) {
    std::size_t low = 0;
    for (std::size_t high = index.size(); low < high;) {
        const std::size_t start = index.substr(0, (low + high) / 2).rfind('\n') + 1;
        std::string_view rows = index.substr(start);
        if (takeUntil(rows, ' ') < address) {
            takeUntil(rows, '\n');
            low = index.size() - rows.size();
        } else {
            high = start;
        }
    }
    return index.substr(low);
}

bool isRowOf(std::string_view rows, std::string_view address) {
    return !rows.empty() && takeUntil(rows, ' ') == address;
}

/// A PARTSTAT is a token, but a client may send anything, such as the index's separators.
std::string indexRow(std::string_view address, std::string answer, std::size_t offset,
                     std::size_t length) {
    std::replace_if(
        answer.begin(), answer.end(), [](char c) { return c < '-' || c > 'Z'; }, '_');
    return fmt::format("{} {} {} {}\n", address, answer, offset, length);
}

std::string indexOfRows(std::vector<std::string> rows) {
    const auto addressIn = [](std::string_view row) { return takeUntil(row, ' '); };
    std::stable_sort(rows.begin(), rows.end(), [&](const std::string& a, const std::string& b) {
        return addressIn(a) < addressIn(b);
    });
    std::string index;
    for (const std::string& each : rows) index += each;
    return index;
}

void addWithOwnLines(const LineBlock& shared, const LineBlock& own,
                     std::vector<std::string_view>& pieces) {
    std::map<const char*, std::pair<std::size_t, std::string_view>> replaced;
    std::map<const char*, std::string_view> added;
    for (const SharedAttendee& each : own.attendees()) {
        bool placed = false;
        for (const SharedAttendee& theirs : shared.attendees(each.address)) {
            auto& replacement = replaced.try_emplace(theirs.line.data(), theirs.line.size(), "")
                                    .first->second.second;
            if (placed || !replacement.empty()) continue;
            replacement = each.line;
            placed = true;
        }
        if (!placed) added.emplace(each.line.data(), each.line);
    }
    const char* done = shared.lines.data();
    for (const auto& [start, replacement] : replaced) {
        pieces.emplace_back(done, start);
        pieces.push_back(replacement.second);
        done = start + replacement.first;
    }
    pieces.emplace_back(done, shared.lines.data() + shared.lines.size());
    for (const auto& [start, line] : added) pieces.push_back(line);
}

bool listSameAnswers(const LineBlock& a, const LineBlock& b) {
    if (a.index == b.index) return true;
    std::string_view one = a.index;
    std::string_view other = b.index;
    while (!one.empty() && !other.empty()) {
        std::string_view x = takeUntil(one, '\n');
        std::string_view y = takeUntil(other, '\n');
        const bool sameAddress = takeUntil(x, ' ') == takeUntil(y, ' ');
        if (!sameAddress || takeUntil(x, ' ') != takeUntil(y, ' ')) return false;
    }
    return one.empty() && other.empty();
}

std::size_t lengthOfPieces(const std::vector<std::string_view>& pieces) {
    std::size_t length = 0;
    for (const std::string_view each : pieces) length += each.size();
    return length;
}

std::string textOfPieces(const std::vector<std::string_view>& pieces) {
    std::string text;
    text.reserve(lengthOfPieces(pieces));
    for (const std::string_view each : pieces) text += each;
    return text;
}

}  // namespace

Placeholder Placeholder::in(std::string_view value) {
    const std::string_view name = takeUntil(value, ' ');
    const std::string_view key = takeUntil(value, ' ');
    return {name, key, value};
}

/// It is never folded, so that it can be found without parsing.
ical::Property Placeholder::property() const {
    ical::Property line(placeholderName, fmt::format("{} {} {}", name, key, fallback));
    line.rememberSource(line.unfolded() + "\r\n");
    return line;
}

OutlineView::OutlineView(std::string_view text) : rest(text) {
    static const std::string opening = fmt::format("\n{}:", placeholderName);
    std::size_t done = 0;
    for (auto at = text.find(opening); at != std::string_view::npos;
         at = text.find(opening, done - 1)) {
        rest = text.substr(at + opening.size());
        const std::string_view value = ical::trim(takeUntil(rest, '\n'));
        pieces.emplace_back(text.substr(done, at + 1 - done), Placeholder::in(value));
        done = text.size() - rest.size();
    }
}

std::vector<SharedAttendee> LineBlock::attendees() const {
    std::vector<SharedAttendee> found;
    for (std::string_view rows = index; !rows.empty();) found.push_back(takeAttendee(rows, lines));
    return found;
}

std::vector<SharedAttendee> LineBlock::attendees(std::string_view address) const {
    std::vector<SharedAttendee> found;
    for (std::string_view rows = rowsFrom(index, address); isRowOf(rows, address);) {
        found.push_back(takeAttendee(rows, lines));
    }
    return found;
}

bool LineBlock::lists(std::string_view address) const {
    return isRowOf(rowsFrom(index, address), address);
}

/// A block is a line "NAME index-length lines-length key key ...", its index, and its lines.
SharedLines::SharedLines(std::string_view text) {
    while (!text.empty()) {
        std::string_view head = takeUntil(text, '\n');
        const std::string_view name = takeUntil(head, ' ');
        const std::string_view index = takeCounted(text, takeUntil(head, ' '));
        const std::string_view lines = takeCounted(text, takeUntil(head, ' '));
        while (!head.empty()) blocks_[{takeUntil(head, ' '), name}] = {index, lines};
    }
}

const LineBlock* SharedLines::find(std::string_view name, std::string_view key) const {
    const auto found = blocks_.find({key, name});
    return found != blocks_.end() ? &found->second : nullptr;
}

const LineBlock* SharedLines::find(const Placeholder& placeholder) const {
    const LineBlock* exact = find(placeholder.name, placeholder.key);
    return exact != nullptr ? exact : find(placeholder.name, placeholder.fallback);
}

std::set<std::string> SharedLines::addresses() const {
    std::set<std::string> found;
    for (const auto& [key, block] : blocks_) {
        for (const SharedAttendee& each : block.attendees()) found.emplace(each.address);
    }
    return found;
}

void SharedLinesWriter::add(std::string_view key, const std::vector<const ical::Property*>& lines) {
    if (lines.empty()) return;
    std::string text;
    std::vector<std::size_t> offsets{0};
    for (const ical::Property* each : lines) {
        each->write(text);
        offsets.push_back(text.size());
    }
    const auto [known, isNew] = blocks_.try_emplace(std::move(text), Block{blocks_.size()});
    Block& block = known->second;
    block.keys.append(" ").append(key);
    if (!isNew) return;
    block.name = lines.front()->name();
    if (block.name != "ATTENDEE") return;
    std::vector<std::string> rows;
    rows.reserve(lines.size());
    for (std::size_t at = 0; at < lines.size(); ++at) {
        rows.push_back(indexRow(addressOf(*lines[at]), partstatOf(*lines[at]), offsets[at],
                                offsets[at + 1] - offsets[at]));
    }
    block.index = indexOfRows(std::move(rows));
}

void SharedLinesWriter::add(std::string_view key, const std::vector<SharedAttendee>& attendees) {
    if (attendees.empty()) return;
    std::string text;
    for (const SharedAttendee& each : attendees) text += each.line;
    const auto [known, isNew] = blocks_.try_emplace(std::move(text), Block{blocks_.size()});
    known->second.keys.append(" ").append(key);
    if (!isNew) return;
    std::vector<std::string> rows;
    rows.reserve(attendees.size());
    std::size_t offset = 0;
    for (const SharedAttendee& each : attendees) {
        rows.push_back(indexRow(each.address, std::string(each.answer), offset, each.line.size()));
        offset += each.line.size();
    }
    known->second.name = "ATTENDEE";
    known->second.index = indexOfRows(std::move(rows));
}

void SharedLinesWriter::addEmpty(std::string_view key) {
    Block& block = blocks_.try_emplace("", Block{blocks_.size(), "ATTENDEE"}).first->second;
    block.keys.append(" ").append(key);
}

std::string SharedLinesWriter::finish() const {
    std::vector<const decltype(blocks_)::value_type*> ordered(blocks_.size());
    for (const auto& each : blocks_) ordered[each.second.order] = &each;
    std::string text;
    for (const auto* each : ordered) {
        const auto& [lines, block] = *each;
        text.append(fmt::format("{} {} {}{}\n", block.name, block.index.size(), lines.size(),
                                block.keys))
            .append(block.index)
            .append(lines);
    }
    return text;
}

std::vector<std::string_view> piecesOf(const OutlineView& outline, const SharedLines& shared,
                                       const SharedLines& own) {
    std::vector<std::string_view> pieces;
    std::pair<const char*, const char*> last;  // Most entries have the lines of the one before.
    std::vector<std::string_view> merged;
    for (const auto& [before, placeholder] : outline.pieces) {
        pieces.push_back(before);
        const LineBlock* common = shared.find(placeholder);
        const LineBlock* personal = own.find(placeholder.name, placeholder.key);
        if (common == nullptr && personal == nullptr) failAsDamaged();
        if (common == nullptr || personal == nullptr) {
            pieces.push_back((common != nullptr ? common : personal)->lines);
            continue;
        }
        const std::pair both(common->lines.data(), personal->lines.data());
        if (std::exchange(last, both) != both) {
            merged.clear();
            addWithOwnLines(*common, *personal, merged);
        }
        pieces.insert(pieces.end(), merged.begin(), merged.end());
    }
    pieces.push_back(outline.rest);
    return pieces;
}

std::string assembled(std::string_view outline, std::string_view shared, std::string_view own) {
    return textOfPieces(piecesOf(OutlineView(outline), SharedLines(shared), SharedLines(own)));
}

std::string_view answerAt(const Placeholder& placeholder, const SharedLines& shared,
                          const SharedLines& own, std::string_view address) {
    const auto answerInBlock = [&](const LineBlock* block) {
        const auto found =
            block != nullptr ? block->attendees(address) : std::vector<SharedAttendee>();
        return found.empty() ? std::string_view() : found.front().answer;
    };
    const std::string_view personal = answerInBlock(own.find(placeholder.name, placeholder.key));
    return personal.empty() ? answerInBlock(shared.find(placeholder)) : personal;
}

std::string answersIn(const OutlineView& outline, const SharedLines& shared, const SharedLines& own,
                      std::string_view address) {
    const auto startOf = [](const LineBlock* block) {
        return block != nullptr ? block->lines.data() : nullptr;
    };
    std::string answers;
    std::pair<const char*, const char*> last;  // Most entries have the lines of the one before.
    std::string_view answer;
    for (const auto& [before, placeholder] : outline.pieces) {
        if (placeholder.name != "ATTENDEE") continue;
        const std::pair both(startOf(shared.find(placeholder)),
                             startOf(own.find(placeholder.name, placeholder.key)));
        if (std::exchange(last, both) != both) answer = answerAt(placeholder, shared, own, address);
        answers.append(answer).append(" ");
    }
    return answers;
}

bool haveSameAnswers(const OutlineView& outline, const SharedLines& a, const SharedLines& b) {
    std::pair<const char*, const char*> last;
    return std::all_of(outline.pieces.begin(), outline.pieces.end(), [&](const auto& each) {
        const LineBlock* one = a.find(each.second);
        const LineBlock* other = b.find(each.second);
        if (one == nullptr || other == nullptr) return false;
        const std::pair both(one->lines.data(), other->lines.data());
        return std::exchange(last, both) == both || listSameAnswers(*one, *other);
    });
}

std::string packed(std::string_view outline, std::string_view shared, std::string_view own) {
    const std::vector<std::string_view> pieces =
        piecesOf(OutlineView(outline), SharedLines(shared), SharedLines(own));
    if (lengthOfPieces(pieces) <= outline.size() + shared.size() + own.size()) {
        return textOfPieces(pieces);
    }
    return fmt::format("{}{} {}\n{}{}{}", packedOpening, outline.size(), shared.size(), outline,
                       shared, own);
}

std::string unpacked(std::string_view text) {
    if (!text.starts_with(packedOpening)) return std::string(text);
    text.remove_prefix(packedOpening.size());
    std::string_view head = takeUntil(text, '\n');
    const std::string_view outline = takeCounted(text, takeUntil(head, ' '));
    const std::string_view shared = takeCounted(text, head);
    return assembled(outline, shared, text);
}

}  // namespace caviar::mapping
