#include "bridge/http/connection.h"

#include <Poco/Net/HTTPResponse.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <utility>

#include "caldav/body.h"

namespace caviar::http {
namespace {

using namespace std::chrono_literals;
using Wait = Connection::Wait;

constexpr auto idleFor = 5min;
constexpr auto lingerFor = 2s;
constexpr std::size_t mostBytesHeld = std::size_t{256} << 20U;
constexpr std::size_t smallRequest = std::size_t{64} << 10U;
/// After so many reads the thread is offered to others, however fast this client is.
constexpr int readsAtOnce = 64;
constexpr int writesAtOnce = 16;

Wait waitFor(Transport::Status status) {
    if (status == Transport::Status::WantsWrite) return Wait::Writable;
    return status == Transport::Status::Ended ? Wait::Nothing : Wait::Readable;
}

const std::string& today() {
    thread_local std::time_t second = 0;
    thread_local std::string text;
    if (const std::time_t now = std::time(nullptr); std::exchange(second, now) != now) {
        text = caldav::httpDate(now);
    }
    return text;
}

void writeHead(const Response& response, bool closing, bool streams, std::string& out) {
    const auto status = static_cast<Poco::Net::HTTPResponse::HTTPStatus>(response.status);
    out.append("HTTP/1.1 ")
        .append(std::to_string(response.status))
        .append(" ")
        .append(Poco::Net::HTTPResponse::getReasonForStatus(status));
    out.append("\r\nDate: ")
        .append(today())
        .append("\r\nServer: caviar\r\nX-Content-Type-Options: nosniff\r\n");
    for (const auto& [name, value] : response.headers) {
        out.append(name).append(": ").append(value);
        std::replace_if(
            out.end() - std::ssize(value), out.end(), [](unsigned char c) { return c < ' '; }, ' ');
        out += "\r\n";
    }
    if (response.status != 204 && response.status != 304 && !streams) {
        out.append("Content-Length: ").append(std::to_string(bodySizeOf(response))).append("\r\n");
    }
    out += closing ? "Connection: close\r\n\r\n" : "\r\n";
}

}  // namespace

Connection::Connection(Transport transport, std::string peer, Commons& commons)
    : transport_(std::move(transport)),
      peer_(std::move(peer)),
      commons_(commons),
      deadline_(Clock::now() + commons.handler.limits().timeToSend) {}

Wait Connection::proceed() {
    mayHaveInput_ = true;
    if (deferred_) {
        if (auto wait = answer(*std::exchange(deferred_, std::nullopt))) return *wait;
    }
    for (int reads = 0;;) {
        if (auto wait = flush()) return *wait;
        if (streams()) return discardInput();
        if (closing_) return linger();
        const RequestReader::State state = reader_.advance(commons_.handler.limits().largestBody);
        if (state == RequestReader::State::Complete) {
            if (auto wait = answer({reader_.take(), peer_, transport_.isSecure()})) return *wait;
        } else if (state == RequestReader::State::Bad) {
            refuse(reader_.error());
        } else if (reader_.takeContinue()) {
            output_ = "HTTP/1.1 100 Continue\r\n\r\n";
        } else if ((!mayHaveInput_ || ++reads > readsAtOnce) && !transport_.hasBuffered()) {
            return Wait::Readable;
        } else if (auto wait = receive()) {
            return *wait;
        }
    }
}

Wait Connection::shed() {
    shedding_ = true;
    const Wait wait = proceed();
    shedding_ = false;
    return wait;
}

Wait Connection::refuseTurn(Response refusal) {
    respond(std::move(refusal), std::exchange(deferred_, std::nullopt).value().request);
    return proceed();
}

Wait Connection::expire() {
    if (closing_ || !output_.empty() || !reader_.started()) return Wait::Nothing;
    refuse(reader_.tooSlow(commons_.handler.limits().timeToSend));
    return proceed();
}

Wait Connection::pulse(std::optional<std::string> piece) {
    if (!piece) return Wait::Nothing;
    output_ = std::move(*piece);
    return flush().value_or(Wait::Readable);
}

std::optional<Wait> Connection::flush() {
    if (output_.empty()) return {};
    const bool interim = !file_ && output_.starts_with("HTTP/1.1 100 ");
    for (int writes = 0; written_ < output_.size() || readNextPiece(); ++writes) {
        if (writes == writesAtOnce) return Wait::Writable;
        const Transport::Result result =
            transport_.write(std::string_view(output_).substr(written_));
        if (result.status != Transport::Status::Done) return waitFor(result.status);
        written_ += result.bytes;
        if (!interim) deadline_ = Clock::now() + commons_.handler.limits().timeToSend;
    }
    output_ = std::string();
    output_.shrink_to_fit();
    written_ = 0;
    if (!reader_.started() || streams()) deadline_ = Clock::now() + idleFor;
    return {};
}

/// Returns false if there is none. If the file cannot be read it throws, and the client gets less
/// than the Content-Length.
bool Connection::readNextPiece() {
    if (file_ && readFromFile_ == file_->size()) file_ = nullptr;
    if (!file_) return false;
    output_ = file_->pieceAt(readFromFile_);
    readFromFile_ += output_.size();
    written_ = 0;
    return true;
}

std::optional<Wait> Connection::receive() {
    std::array<char, std::size_t{32} << 10U> buffer;  // NOLINT(*-member-init): filled by the read.
    const Transport::Result result = transport_.read(buffer);
    if (result.status == Transport::Status::Ended && reader_.started()) {
        refuse(reader_.cutOff());
        return {};
    }
    if (result.status != Transport::Status::Done) return waitFor(result.status);
    // The clock runs from the first byte, so a trickle cannot keep a request open.
    if (!reader_.started()) deadline_ = Clock::now() + commons_.handler.limits().timeToSend;
    reader_.append({buffer.data(), result.bytes});
    mayHaveInput_ = transport_.isSecure() || result.bytes == buffer.size();
    if (!account(reader_.bytesHeld())) {
        refuse(busy("The server is receiving too much at once."));
    }
    return {};
}

std::optional<Wait> Connection::answer(Call call) {
    call.heavy = &commons_.heavy;
    Answer result = shedding_ ? busy("The server is overloaded.") : commons_.handler.handle(call);
    if (const auto* defer = std::get_if<Defer>(&result)) {
        call.pool = defer->pool;
        deferred_ = std::move(call);
        turn_ = *defer;
        return Wait::Turn;
    }
    if (auto* stream = std::get_if<Stream>(&result)) {
        account(reader_.bytesHeld());
        closing_ = true;
        writeHead(stream->head, closing_, true, output_);
        deadline_ = Clock::now() + commons_.handler.limits().timeToSend;
        if (call.request.method != "HEAD") {
            stream_ = std::make_shared<Source::element_type>(std::move(stream->more));
        }
        return {};
    }
    respond(std::move(std::get<Response>(result)), call.request);
    return {};
}

void Connection::respond(Response response, const Request& request) {
    account(reader_.bytesHeld());
    closing_ = !reader_.keepsAlive() || commons_.draining;
    send(std::move(response), request.method != "HEAD");
}

/// Closing a socket with unread input resets it, and the client may never see the answer. So what
/// it still sends is read and dropped for a moment.
Wait Connection::linger() {
    if (!std::exchange(lingering_, true)) {
        transport_.finishWriting();
        deadline_ = Clock::now() + lingerFor;
    }
    return discardInput();
}

Wait Connection::discardInput() {
    std::array<char, std::size_t{32} << 10U> buffer;  // NOLINT(*-member-init): never read.
    for (int reads = 0; reads < readsAtOnce; ++reads) {
        const Transport::Status status = transport_.read(buffer).status;
        if (status != Transport::Status::Done) return waitFor(status);
    }
    return Wait::Readable;
}

/// A large body has room to spare, and moving it along in place is cheaper than a copy.
void Connection::send(Response response, bool withBody) {
    std::string head;
    head.reserve(512);
    writeHead(response, closing_, false, head);
    output_ = withBody ? std::move(response.body.insert(0, head)) : std::move(head);
    file_ = withBody ? std::move(response.file) : nullptr;
    readFromFile_ = 0;
    deadline_ = Clock::now() + commons_.handler.limits().timeToSend;
}

void Connection::refuse(const Response& response) {
    closing_ = true;
    send(response, !reader_.isHead());
    reader_ = {};
    account(0);
}

/// Returns whether the server can afford to hold that much for this connection.
bool Connection::account(std::size_t bytes) {
    const std::size_t total = commons_.bytesHeld += bytes - std::exchange(bytesHeld_, bytes);
    return total <= mostBytesHeld || bytes <= smallRequest;
}

}  // namespace caviar::http
