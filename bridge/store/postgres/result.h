#pragma once

#include <list>

#include "bridge/store/database.h"

struct pg_result;

namespace caviar::store::postgres {

/// What the server has answered to one statement. Copies share the rows.
class Result final : public Cursor {
public:
    /// Takes ownership of `result`. If that is null, there are no rows.
    explicit Result(pg_result* result);

    bool next() override;
    bool isNull(int column) const override;
    std::int64_t integer(int column) const override;
    std::string_view view(int column) const override;
    void close(std::unique_ptr<Cursor> /*self*/) noexcept override {}

    bool hasRowsOf(const Result& other) const;
    std::size_t bytes() const;
    bool succeeded() const;
    bool endsPipeline() const;
    /// Empty unless the server itself reported an error.
    std::optional<StorageError> error() const;

private:
    std::string_view rawValue(int row, int column) const;

    std::shared_ptr<pg_result> result_;
    int row_ = -1;
    mutable std::list<std::string> unescaped_;  ///< Of this row.
};

/// Empty until the statement has been answered, and for ever if it failed.
using Reply = std::optional<Result>;

}  // namespace caviar::store::postgres
