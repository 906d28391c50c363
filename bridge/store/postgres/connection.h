#pragma once

#include <unordered_map>

#include "bridge/store/postgres/address.h"
#include "bridge/store/postgres/result.h"

struct pg_conn;

namespace caviar::store::postgres {

/// Statements are pipelined, so only one whose rows are wanted costs a round trip. After a failure
/// every statement fails in the same way until rollBack, so no savepoint can hide it.
class Connection final : public Database {
public:
    explicit Connection(const Address& address);

    Dialect dialect() const override { return Dialect::Postgres; }
    std::unique_ptr<Cursor> start(const char* sql, Values values, Wanted wanted) override;
    void script(const std::string& sql) override;
    std::int64_t newObjectId() override;
    void undoSavepoint() noexcept override;

    /// Sends a statement that is not a literal.
    void sendOnce(const std::string& sql, Values values = {});
    /// Sends a statement. Its reply comes with the next round trip.
    std::shared_ptr<const Reply> ask(const char* sql, Values values = {});
    /// The size of all the replies that have come.
    std::size_t bytesOfReplies() const { return bytesOfReplies_; }
    /// Waits for all that was sent, and returns the last answer.
    std::unique_ptr<Result> finish();

    [[noreturn]] void fail(const StorageError& error);
    const std::optional<StorageError>& failure() const { return failure_; }
    void rollBack() noexcept;
    /// Like `rollBack`, but the answer is left for `isSound`, which must be called next.
    void rollBackWithoutWaiting() noexcept;

    /// Whether the connection is usable, as far as can be told without asking the server.
    bool isSound();
    /// Whether a notification has come since the last call.
    bool takeNotifications();

private:
    struct Unanswered {
        const char* preparing = nullptr;  ///< The statement that it prepares, if any.
        std::shared_ptr<Reply> reply{};
    };

    void send(const char* sql, Values values);
    std::unique_ptr<Result> readAnswers();
    void replan();
    void noteSent(int sent, const char* preparing = nullptr);
    [[noreturn]] void failAsUnreachable();

    std::unique_ptr<pg_conn, void (*)(pg_conn*)> handle_;
    std::unordered_map<const char*, std::string> prepared_;  ///< The name of each.
    std::vector<Unanswered> unanswered_;
    std::size_t bytesOfReplies_ = 0;
    std::int64_t names_ = 0;
    std::int64_t statements_ = 0;
    std::int64_t replanAt_ = 1'000;
    std::optional<StorageError> failure_;
};

}  // namespace caviar::store::postgres
