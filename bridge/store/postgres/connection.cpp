#include "bridge/store/postgres/connection.h"

#include <endian.h>
#include <fmt/core.h>
#include <libpq-fe.h>
#include <poll.h>

#include <bit>
#include <sstream>
#include <utility>

#include "bridge/store/postgres/escaping.h"

namespace caviar::store::postgres {
namespace {

constexpr std::size_t mostUnanswered = 500;

/// The statements are written so that nested loops over indexes are the right
/// plan, whatever the statistics of a new or just restored database say.
constexpr const char* sessionSettings = R"sql(
    SET plan_cache_mode = force_generic_plan; SET join_collapse_limit = 1; SET jit = off;
    SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off;
    SET enable_mergejoin = off; SET enable_material = off; SET enable_memoize = off;
    SET max_parallel_workers_per_gather = 0; SET lock_timeout = '20s';
    SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 2; SET tcp_user_timeout = '20s';
    SELECT set_config('synchronous_commit', 'on', false)
    WHERE current_setting('synchronous_commit') = 'off')sql";

/// Options before the URL are defaults that it can override. Those after it are fixed.
PGconn* connectTo(const Address& address) {
    const std::array<std::pair<const char*, const char*>, 10> options{{
        {"fallback_application_name", "caviar"},
        {"connect_timeout", "5"},
        {"keepalives_idle", "10"},
        {"keepalives_interval", "2"},
        {"tcp_user_timeout", "20000"},
        {"target_session_attrs", "read-write"},
        {"password", address.password.c_str()},
        {"dbname", address.url.c_str()},
        {"client_encoding", "UTF8"},
        {nullptr, nullptr},
    }};
    std::vector<const char*> keys;
    std::vector<const char*> values;
    for (const auto& [key, value] : options) {
        keys.push_back(key);
        values.push_back(value);
    }
    return PQconnectdbParams(keys.data(), values.data(), 1);
}

/// A statement's values in binary, as libpq takes them.
class Parameters {
public:
    explicit Parameters(Values values) : formats(values.size(), 1) {
        kept_.reserve(values.size());
        for (const Value& each : values) std::visit([this](const auto& one) { add(one); }, each);
    }

    int count() const { return static_cast<int>(types.size()); }

    std::vector<Oid> types;
    std::vector<const char*> bytes;
    std::vector<int> lengths;
    std::vector<int> formats;

private:
    static constexpr Oid inferredType = 0;  // A NULL does not say what later runs will give.
    static constexpr Oid bigintType = 20;
    static constexpr Oid textType = 25;

    void add(const std::optional<std::int64_t>& number) {
        const auto eight = std::bit_cast<std::array<char, 8>>(
            htobe64(static_cast<std::uint64_t>(number.value_or(0))));
        add(number ? bigintType : inferredType, kept_.emplace_back(eight.begin(), eight.end()));
        if (!number) bytes.back() = nullptr;
    }

    void add(std::string_view text) {
        std::optional<std::string> escaped = escapedText(text);
        add(textType, escaped ? kept_.emplace_back(std::move(*escaped)) : text);
    }

    void add(Oid type, std::string_view value) {
        types.push_back(type);
        bytes.push_back(value.empty() ? "" : value.data());
        lengths.push_back(static_cast<int>(value.size()));
    }

    std::vector<std::string> kept_;
};

/// A cursor on the server, which is read a page at a time.
class Pages final : public Cursor {
public:
    Pages(Connection& connection, std::string name)
        : connection_(connection), name_(std::move(name)) {}

    bool next() override {
        if (page_ && page_->next()) return true;
        connection_.sendOnce("FETCH 200 FROM " + name_);
        page_ = connection_.finish();
        return page_->next();
    }
    bool isNull(int column) const override { return page_->isNull(column); }
    std::int64_t integer(int column) const override { return page_->integer(column); }
    std::string_view view(int column) const override { return page_->view(column); }
    /// The server's cursor ends with the transaction.
    void close(std::unique_ptr<Cursor> /*self*/) noexcept override {}

private:
    Connection& connection_;
    std::string name_;
    std::unique_ptr<Result> page_;
};

}  // namespace

Connection::Connection(const Address& address) : handle_(connectTo(address), PQfinish) {
    if (PQstatus(handle_.get()) != CONNECTION_OK) failAsUnreachable();
    PQsetNoticeProcessor(
        handle_.get(), [](void* /*unused*/, const char* /*notice*/) {}, nullptr);
    if (PQserverVersion(handle_.get()) < 140'000) {
        throw StorageError("caviar needs PostgreSQL 14 or later.");
    }
    const char* encoding = PQparameterStatus(handle_.get(), "server_encoding");
    if (encoding != std::string_view("UTF8") && encoding != std::string_view("SQL_ASCII")) {
        throw StorageError(fmt::format(
            "Its encoding is {}, which cannot hold every name. Create it with ENCODING 'UTF8'.",
            encoding));
    }
    script(sessionSettings);
}

std::unique_ptr<Cursor> Connection::start(const char* sql, Values values, Wanted wanted) {
    if (wanted == Wanted::ManyRows) {
        const std::string name = fmt::format("c{}", ++names_);
        sendOnce(fmt::format("DECLARE {} NO SCROLL CURSOR FOR {}", name, sql), values);
        return std::make_unique<Pages>(*this, name);
    }
    if (++statements_ >= replanAt_ && wanted == Wanted::Rows) replan();
    send(sql, values);
    if (wanted == Wanted::Rows) return finish();
    if (unanswered_.size() >= mostUnanswered) finish();
    return nullptr;
}

std::shared_ptr<const Reply> Connection::ask(const char* sql, Values values) {
    if (unanswered_.size() >= mostUnanswered) finish();
    if (++statements_ >= replanAt_) replan();
    send(sql, values);
    return unanswered_.back().reply = std::make_shared<Reply>();
}

/// A plan made while a table was nearly empty may use the wrong index, and PostgreSQL would keep it
/// until the table is next analysed. This takes a snapshot, so call it only before a query.
void Connection::replan() {
    replanAt_ = statements_ + std::min<std::int64_t>(statements_, 100'000);
    sendOnce("DISCARD PLANS");
}

void Connection::send(const char* sql, Values values) {
    if (failure_) fail(*failure_);
    const Parameters given(values);
    std::string& name = prepared_[sql];
    if (name.empty()) {
        name = fmt::format("s{}", ++names_);
        noteSent(PQsendPrepare(handle_.get(), name.c_str(), sql, given.count(), given.types.data()),
                 sql);
    }
    noteSent(PQsendQueryPrepared(handle_.get(), name.c_str(), given.count(), given.bytes.data(),
                                 given.lengths.data(), given.formats.data(), 0));
}

void Connection::sendOnce(const std::string& sql, Values values) {
    if (failure_) fail(*failure_);
    const Parameters given(values);
    noteSent(PQsendQueryParams(handle_.get(), sql.c_str(), given.count(), given.types.data(),
                               given.bytes.data(), given.lengths.data(), given.formats.data(), 0));
}

void Connection::noteSent(int sent, const char* preparing) {
    if (sent == 0) failAsUnreachable();
    unanswered_.push_back({preparing});
}

std::unique_ptr<Result> Connection::finish() {
    std::unique_ptr<Result> last;
    if (!unanswered_.empty()) {
        if (PQpipelineSync(handle_.get()) == 0) failAsUnreachable();
        last = readAnswers();
    }
    if (failure_) fail(*failure_);
    return last;
}

/// After a failure the server skips the rest, and so prepares none of it.
std::unique_ptr<Result> Connection::readAnswers() {
    std::unique_ptr<Result> last;
    for (const auto& [preparing, reply] : std::exchange(unanswered_, {})) {
        last = std::make_unique<Result>(PQgetResult(handle_.get()));
        if (!last->succeeded()) {
            prepared_.erase(preparing);
            if (!failure_) failure_ = last->error();
        } else if (reply) {
            bytesOfReplies_ += reply->emplace(*last).bytes();
        }
        if (PQstatus(handle_.get()) != CONNECTION_OK) failAsUnreachable();
        PQclear(PQgetResult(handle_.get()));  // The null that ends each answer.
    }
    if (!Result(PQgetResult(handle_.get())).endsPipeline()) failAsUnreachable();
    if (!last->succeeded() && !failure_) failAsUnreachable();
    return last;
}

void Connection::script(const std::string& sql) {
    finish();
    PQexitPipelineMode(handle_.get());
    const Result result(PQexec(handle_.get(), sql.c_str()));
    if (PQenterPipelineMode(handle_.get()) == 0) failAsUnreachable();
    if (const std::optional<StorageError> error = result.error()) fail(*error);
    if (!result.succeeded()) failAsUnreachable();
}

std::int64_t Connection::newObjectId() {
    return query("SELECT nextval('objects_id_seq')").first(firstInteger).value();
}

void Connection::undoSavepoint() noexcept {
    try {
        run("ROLLBACK TO part");
        run("RELEASE part");
    } catch (const std::exception& error) {
        if (!failure_) failure_.emplace(error.what());
    }
}

void Connection::fail(const StorageError& error) {
    if (!failure_) failure_ = error;
    throw StorageError(*failure_);
}

/// The pipeline's state is unknown from here on, so the connection is closed.
void Connection::failAsUnreachable() {
    std::string words = "The database cannot be reached:";
    std::istringstream lines(PQerrorMessage(handle_.get()));
    for (std::string word; lines >> word;) words += ' ' + word;
    handle_ = nullptr;
    unanswered_.clear();
    failure_.reset();
    fail(StorageError(words, StorageError::Cause::Unreachable));
}

void Connection::rollBack() noexcept {
    // What was sent before may fail, and then the server skips the first ROLLBACK.
    for (int attempt = 0; attempt < 2 && handle_; ++attempt) {
        try {
            failure_.reset();
            sendOnce("ROLLBACK");
            finish();
            return;
        } catch (const std::exception&) {
            continue;
        }
    }
    handle_ = nullptr;
}

void Connection::rollBackWithoutWaiting() noexcept {
    if (failure_ || !unanswered_.empty()) return rollBack();
    try {
        sendOnce("ROLLBACK");
        if (PQpipelineSync(handle_.get()) == 0) failAsUnreachable();
    } catch (const std::exception&) {
        return;  // The connection keeps the failure, so the pool drops it.
    }
}

bool Connection::isSound() {
    try {
        if (!unanswered_.empty()) readAnswers();
    } catch (const StorageError&) {
        return false;
    }
    // A server that stops says why, and then hangs up.
    pollfd socket{PQsocket(handle_.get()), POLLIN | POLLRDHUP, 0};
    return !failure_ && PQstatus(handle_.get()) == CONNECTION_OK && ::poll(&socket, 1, 0) == 0;
}

bool Connection::takeNotifications() {
    if (PQconsumeInput(handle_.get()) == 0) failAsUnreachable();
    bool any = false;
    while (PGnotify* notification = PQnotifies(handle_.get())) {
        PQfreemem(notification);
        any = true;
    }
    return any;
}

}  // namespace caviar::store::postgres
