#include "bridge/store/postgres/result.h"

#include <fmt/core.h>
#include <libpq-fe.h>

#include <algorithm>

#include "bridge/store/postgres/escaping.h"
#include "mapping/ical/text.h"

namespace caviar::store::postgres {
namespace {

using Cause = StorageError::Cause;

/// By how its SQLSTATE begins (PostgreSQL's manual, appendix A).
constexpr std::array<std::pair<std::string_view, Cause>, 12> causes{{
    {"08", Cause::Unreachable},
    {"23503", Cause::Conflict},     // The row that it points at has just gone.
    {"23505", Cause::Conflict},     // Its key has just been taken.
    {"23P01", Cause::Conflict},     // Its time range has just been taken.
    {"25006", Cause::Unreachable},  // The server has become a standby.
    {"25P03", Cause::Unreachable},  // The transaction stood idle for too long.
    {"40", Cause::Conflict},
    {"53100", Cause::Full},
    {"53", Cause::Busy},
    {"55P03", Cause::Busy},
    {"57", Cause::Unreachable},
    {"XX00", Cause::Damaged},
}};

}  // namespace

Result::Result(pg_result* result) : result_(result, PQclear) {}

bool Result::next() {
    unescaped_.clear();
    return ++row_ < PQntuples(result_.get());
}

bool Result::isNull(int column) const {
    return PQgetisnull(result_.get(), row_, column) != 0;
}

std::int64_t Result::integer(int column) const {
    return ical::toInteger(view(column)).value_or(0);
}

std::string_view Result::rawValue(int row, int column) const {
    return {PQgetvalue(result_.get(), row, column),
            static_cast<std::size_t>(PQgetlength(result_.get(), row, column))};
}

std::string_view Result::view(int column) const {
    const std::string_view text = rawValue(row_, column);
    std::optional<std::string> bytes = unescapedText(text);
    return bytes ? unescaped_.emplace_back(std::move(*bytes)) : text;
}

bool Result::hasRowsOf(const Result& other) const {
    const int rows = PQntuples(result_.get());
    if (rows != PQntuples(other.result_.get())) return false;
    for (int row = 0; row < rows; ++row) {
        for (int column = 0; column < PQnfields(result_.get()); ++column) {
            if (rawValue(row, column) != other.rawValue(row, column) ||
                PQgetisnull(result_.get(), row, column) !=
                    PQgetisnull(other.result_.get(), row, column)) {
                return false;
            }
        }
    }
    return true;
}

std::size_t Result::bytes() const {
    return PQresultMemorySize(result_.get());
}

bool Result::succeeded() const {
    const ExecStatusType status = PQresultStatus(result_.get());
    return status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || status == PGRES_EMPTY_QUERY;
}

bool Result::endsPipeline() const {
    return PQresultStatus(result_.get()) == PGRES_PIPELINE_SYNC;
}

/// The detail is left out: it quotes rows, which may hold tokens.
std::optional<StorageError> Result::error() const {
    const char* state = PQresultErrorField(result_.get(), PG_DIAG_SQLSTATE);
    const char* words = PQresultErrorField(result_.get(), PG_DIAG_MESSAGE_PRIMARY);
    if (state == nullptr || words == nullptr) return {};
    const auto* known = std::find_if(causes.begin(), causes.end(), [&](const auto& each) {
        return std::string_view(state).starts_with(each.first);
    });
    return StorageError(fmt::format("Database error: {}.", words),
                        known != causes.end() ? known->second : Cause::Other);
}

}  // namespace caviar::store::postgres
