#include "bridge/store/postgres/read_cache.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace caviar::store::postgres {
namespace {

/// The cache is emptied when it has taken in this much, so a long report needs little memory.
constexpr std::size_t mostCachedBytes = 4 << 20;
/// Limits what one call reads ahead. The rest is read when it is needed.
constexpr std::size_t mostEntriesAhead = 2'000;

/// Removes the first word from `sql`, and returns it.
std::string_view takeWord(std::string_view& sql) {
    sql.remove_prefix(std::min(sql.find_first_not_of(" \n"), sql.size()));
    const std::string_view word = sql.substr(0, sql.find_first_of(" \n("));
    sql.remove_prefix(word.size());
    return word;
}

bool isSelect(std::string_view sql) {
    return takeWord(sql) == "SELECT";
}

/// Whether the same data always gives the same answer.
bool isRepeatable(std::string_view sql) {
    return isSelect(sql) && sql.find("nextval(") == std::string_view::npos;
}

std::string cacheKeyOf(const char* sql, Values values) {
    std::string key = fmt::format("{}", fmt::ptr(sql));
    for (const Value& each : values) {
        if (const auto* text = std::get_if<std::string_view>(&each)) {
            fmt::format_to(std::back_inserter(key), " {}:{}", text->size(), *text);
        } else if (const auto number = std::get<0>(each)) {
            fmt::format_to(std::back_inserter(key), " {}", *number);
        } else {
            key += " NULL";
        }
    }
    return key;
}

std::unique_ptr<Cursor> noRows() {
    return std::make_unique<Result>(nullptr);
}

}  // namespace

std::unique_ptr<Cursor> ReadCache::start(const char* sql, Values values, Database::Wanted wanted) {
    if (connection_.failure()) connection_.fail(*connection_.failure());
    if (!isRepeatable(sql) || wanted != Database::Wanted::Rows) {
        if (ahead_) return wanted == Database::Wanted::Nothing ? nullptr : noRows();
        if (!isSelect(sql)) noteWrite(sql);
        return connection_.start(sql, values, wanted);
    }
    if (!guesses_.empty() && guesses_.back().actual->has_value()) confirmGuesses();
    if (!ahead_ && connection_.bytesOfReplies() - bytesWhenEmpty_ > mostCachedBytes) {
        forgetAnswers();
    }
    if (ahead_ && entries_.size() >= mostEntriesAhead) return noRows();
    Entry& entry = entries_[cacheKeyOf(sql, values)];
    return ahead_ ? readLater(entry, sql, values) : read(entry, sql, values);
}

std::unique_ptr<Cursor> ReadCache::read(Entry& entry, const char* sql, Values values) {
    const bool certain = entry.reply && entry.writes == writes_;
    if (!certain && isUsable(entry, sql) && entry.reply->has_value()) {
        guesses_.push_back({entry.reply, connection_.ask(sql, values)});
        entry.despiteWrites = entry.despiteWrites && !wasTableWritten(entry, sql);
        entry.writes = writes_;
    } else if (!certain) {
        entry = {connection_.ask(sql, values), writes_};
    }
    if (!entry.reply->has_value()) connection_.finish();
    return std::make_unique<Result>(entry.reply->value());
}

std::unique_ptr<Cursor> ReadCache::readLater(Entry& entry, const char* sql, Values values) {
    if (!isUsable(entry, sql) || wasTableWritten(entry, sql)) {
        entry = {connection_.ask(sql, values), writes_};
    }
    entry.despiteWrites = entry.despiteWrites || ahead_.value().despiteWrites;
    if (entry.reply->has_value()) return std::make_unique<Result>(entry.reply->value());
    missedAhead_ = true;
    return noRows();
}

void ReadCache::fetchAhead(const std::function<void()>& reads, ReadAhead how) {
    if (ahead_) return rehearse(reads, how);
    if (connection_.bytesOfReplies() - bytesWhenEmpty_ > mostCachedBytes / 2) forgetAnswers();
    for (int step = 1; step <= how.steps; ++step) {
        if (step > 1) connection_.finish();
        missedAhead_ = false;
        rehearse(reads, how);
        if (!missedAhead_) return;
    }
}

void ReadCache::rehearse(const std::function<void()>& reads, ReadAhead how) {
    const std::optional<ReadAhead> outer = std::exchange(ahead_, how);
    try {
        reads();
    } catch (const std::exception&) {
        // It needed a row that has not come yet. A real fault comes up again when the row is read.
        ahead_ = outer;
        return;
    }
    ahead_ = outer;
}

void ReadCache::noteWrite(std::string_view sql) {
    const std::string_view verb = takeWord(sql);
    if (verb == "SAVEPOINT" || verb == "RELEASE") return;
    if (verb == "INSERT" || verb == "DELETE") takeWord(sql);  // INTO or FROM.
    const bool known = verb == "INSERT" || verb == "DELETE" || verb == "UPDATE";
    // Every statement contains the empty name.
    lastWrites_[known ? takeWord(sql) : ""] = ++writes_;
}

bool ReadCache::isUsable(const Entry& entry, std::string_view sql) const {
    if (!entry.reply) return false;
    return entry.writes == writes_ ||
           (mayGuess_ && (entry.despiteWrites || !wasTableWritten(entry, sql)));
}

bool ReadCache::wasTableWritten(const Entry& entry, std::string_view sql) const {
    return std::any_of(lastWrites_.begin(), lastWrites_.end(), [&](const auto& each) {
        return each.second > entry.writes && sql.find(each.first) != std::string_view::npos;
    });
}

void ReadCache::forgetAnswers() {
    entries_.clear();
    bytesWhenEmpty_ = connection_.bytesOfReplies();
}

void ReadCache::noteUndo() {
    if (writes_ > 0) forgetAnswers();
}

void ReadCache::confirmGuesses() {
    if (guesses_.empty()) return;
    if (!guesses_.back().actual->has_value()) connection_.finish();
    if (hasGuessedWrong()) {
        connection_.fail(
            StorageError("A row changed after it was read ahead.", StorageError::Cause::Conflict));
    }
    guesses_.clear();
}

bool ReadCache::hasGuessedWrong() const {
    return std::any_of(guesses_.begin(), guesses_.end(), [](const Guess& each) {
        return each.actual->has_value() && !each.actual->value().hasRowsOf(each.used->value());
    });
}

}  // namespace caviar::store::postgres
