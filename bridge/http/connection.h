#pragma once

#include <atomic>
#include <memory>

#include "bridge/http/handler.h"
#include "bridge/http/request_reader.h"
#include "bridge/http/transport.h"

namespace caviar::http {

/// What all the connections of a server have in common.
struct Commons {
    Handler& handler;
    HeavyRequests& heavy;
    std::atomic<bool> draining = false;
    std::atomic<std::size_t> bytesHeld = 0;  ///< Of requests that are still coming or waiting.
};

/// One client's connection. It does all that it can without blocking, then says what it waits
/// for, so a slow or idle client costs no thread. One thread at a time may use it.
class Connection {
public:
    enum class Wait : std::uint8_t { Readable, Writable, Turn, Nothing };

    Connection(Transport transport, std::string peer, Commons& commons);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    ~Connection() { commons_.bytesHeld -= bytesHeld_; }

    /// When the socket is ready, or the turn has come. After Nothing it is to be closed.
    Wait proceed();
    /// The same when no worker is free: whatever is asked, the answer is 503.
    Wait shed();
    /// When there will be no turn for the request that waits.
    Wait refuseTurn(Response refusal);
    /// When the deadline has passed.
    Wait expire();

    using Source = std::shared_ptr<decltype(Stream::more)>;
    /// What to ask for the next piece of its stream. Null if it has no stream, or if the client has
    /// not taken the last piece; such a client is soon past its deadline.
    Source source() const { return output_.empty() ? stream_ : nullptr; }
    /// Sends that piece, or ends the stream if there is none.
    Wait pulse(std::optional<std::string> piece);

    Clock::time_point deadline() const { return deadline_; }
    bool isIdle() const { return !deferred_ && !closing_ && output_.empty() && !reader_.started(); }
    bool streams() const { return stream_ != nullptr; }
    bool waitsForTurn() const { return deferred_.has_value(); }
    /// What it waits for, if it waits for its turn.
    const Defer& turn() const { return turn_; }
    int descriptor() const { return transport_.descriptor(); }

private:
    std::optional<Wait> flush();
    bool readNextPiece();
    std::optional<Wait> receive();
    std::optional<Wait> answer(Call call);
    void respond(Response response, const Request& request);
    Wait linger();
    Wait discardInput();
    void send(Response response, bool withBody);
    void refuse(const Response& response);
    bool account(std::size_t bytes);

    Transport transport_;
    std::string peer_;
    Commons& commons_;
    RequestReader reader_;
    std::optional<Call> deferred_;
    Defer turn_;
    Source stream_;
    std::string output_;
    std::size_t written_ = 0;
    std::shared_ptr<const caldav::BodyFile> file_;  ///< Is sent after `output_`.
    std::size_t readFromFile_ = 0;
    std::size_t bytesHeld_ = 0;
    bool closing_ = false;
    bool shedding_ = false;
    bool lingering_ = false;
    bool mayHaveInput_ = true;
    Clock::time_point deadline_;
};

}  // namespace caviar::http
