#pragma once

#include <list>

#include "bridge/store/database.h"

struct pg_result;

namespace caviar::store::postgres {

/// What the server has answered to one statement.
class Result final : public Cursor {
public:
    /// Takes ownership of `result`.
    explicit Result(pg_result* result);

    bool next() override;
    bool isNull(int column) const override;
    std::int64_t integer(int column) const override;
    std::string_view view(int column) const override;
    void close(std::unique_ptr<Cursor> /*self*/) noexcept override {}

    bool succeeded() const;
    bool endsPipeline() const;
    /// Empty unless the server itself reported an error.
    std::optional<StorageError> error() const;

private:
    std::unique_ptr<pg_result, void (*)(pg_result*)> result_;
    int row_ = -1;
    mutable std::list<std::string> unescaped_;  ///< Of this row.
};

}  // namespace caviar::store::postgres
