#include "bridge/http/poco_exchange.h"

#include <Poco/Net/HTTPServerParams.h>
#include <Poco/Net/HTTPServerRequestImpl.h>
#include <Poco/Net/HTTPServerResponse.h>
#include <Poco/Net/HTTPServerSession.h>
#include <Poco/Net/HTTPStream.h>

#include <algorithm>
#include <array>
#include <future>
#include <memory>
#include <thread>

#include "bridge/base/log.h"
#include "bridge/http/request_reader.h"

namespace caviar::http {
namespace {

using Poco::Net::HTTPServerRequest;
using Poco::Net::HTTPServerRequestImpl;

constexpr std::chrono::milliseconds betweenPieces{250};
constexpr std::chrono::seconds timeToDiscard{2};

Request headOf(const HTTPServerRequest& request) {
    const std::string& target = request.getURI();
    const std::size_t query = std::min(target.find('?'), target.size());
    return {request.getMethod(), target.substr(0, query),
            caldav::Headers(request.begin(), request.end()), "", target.substr(query)};
}

/// Waits for one byte, and returns all that have come. Empty at the end, or after an error.
std::string_view readSome(std::istream& input, std::array<char, 4'096>& buffer) {
    if (input.peek() == std::istream::traits_type::eof()) return {};
    const std::streamsize count = input.readsome(buffer.data(), std::ssize(buffer));
    return {buffer.data(), static_cast<std::size_t>(count)};
}

/// Returns the refusal, or nothing once the reader has the whole request.
std::optional<Response> readBody(std::istream& input, RequestReader& reader, const Limits& limits) {
    const Clock::time_point deadline = Clock::now() + limits.timeToSend;
    std::array<char, 4'096> buffer;  // NOLINT(*-member-init): filled by the read.
    for (;;) {
        const RequestReader::State state = reader.advance(limits.largestBody);
        if (state == RequestReader::State::Complete) return {};
        if (state == RequestReader::State::Bad) return reader.error();
        const std::string_view bytes = readSome(input, buffer);
        if (Clock::now() > deadline) return reader.tooSlow(limits.timeToSend);
        if (bytes.empty()) return reader.cutOff();
        reader.append(bytes);
    }
}

/// Counts a stream while it is open.
class OpenStream {
public:
    explicit OpenStream(std::atomic<int>& count) : count_(count), number_(++count) {}
    OpenStream(const OpenStream&) = delete;
    OpenStream& operator=(const OpenStream&) = delete;
    ~OpenStream() { --count_; }

    int number() const { return number_; }

private:
    std::atomic<int>& count_;
    int number_;
};

}  // namespace

void PocoExchange::run(const Limits& limits, const std::function<Answer(Call&)>& answer) {
    auto whole = read(limits);
    if (const auto* refusal = std::get_if<Response>(&whole)) return refuse(*refusal);
    Call call{std::move(std::get<Request>(whole)),
              request_.clientAddress().host().toString(),
              request_.secure(),
              PoolName::None,
              mount_.path,
              &mount_.pools.heavy()};
    const Answer result = answerInTurn(call, answer);
    if (const auto* stream = std::get_if<Stream>(&result)) return send(*stream);
    send(std::get<Response>(result));
}

/// Poco's streams end a cut-off body as they end a whole one, so RequestReader decides which it is.
/// For that it needs chunks as they were sent.
std::variant<Request, Response> PocoExchange::read(const Limits& limits) {
    RequestReader reader;
    reader.begin(headOf(request_), limits.largestBody);
    std::optional<Response> refusal;
    if (!request_.getChunkedTransferEncoding()) {
        refusal = readBody(request_.stream(), reader, limits);
    } else if (auto* stock = dynamic_cast<HTTPServerRequestImpl*>(&request_)) {
        response_.setKeepAlive(false);  // This may read past the end of the request.
        Poco::Net::HTTPInputStream raw(stock->session());
        refusal = readBody(raw, reader, limits);
    } else {
        refusal = caldav::textResponse(411, "The request needs a Content-Length.");
    }
    if (refusal) return std::move(*refusal);
    return reader.take();
}

/// The pools keep the delays against guessing, and limit how many passwords are hashed at once.
Answer PocoExchange::answerInTurn(Call& call, const std::function<Answer(Call&)>& answer) {
    Answer result = answer(call);
    while (const auto* defer = std::get_if<Defer>(&result)) {
        call.pool = defer->pool;
        const auto task =
            std::make_shared<std::packaged_task<Answer()>>([&] { return answer(call); });
        std::future<Answer> later = task->get_future();
        if (auto refusal = mount_.pools.add(*defer, [task] { (*task)(); })) return *refusal;
        result = later.get();
    }
    return result;
}

/// Poco would take the rest of the body for the next request, so the connection is closed. What the
/// client still sends is dropped for a moment first: a reset could make it miss the answer.
void PocoExchange::refuse(const Response& refusal) {
    response_.setKeepAlive(false);
    send(refusal);
    auto* stock = dynamic_cast<HTTPServerRequestImpl*>(&request_);
    if (stock == nullptr) return;
    stock->socket().setReceiveTimeout(Poco::Timespan(timeToDiscard.count(), 0));
    Poco::Net::HTTPInputStream raw(stock->session());
    std::array<char, 4'096> buffer;  // NOLINT(*-member-init): never read.
    const Clock::time_point deadline = Clock::now() + timeToDiscard;
    while (Clock::now() < deadline && !readSome(raw, buffer).empty()) {
    }
}

void PocoExchange::setHead(const Response& response) {
    response_.setStatusAndReason(static_cast<Poco::Net::HTTPResponse::HTTPStatus>(response.status));
    response_.set("X-Content-Type-Options", "nosniff");
    for (auto [name, value] : response.headers) {
        std::replace_if(
            value.begin(), value.end(), [](unsigned char c) { return c < ' '; }, ' ');
        response_.add(name, value);
    }
}

void PocoExchange::send(const Response& response) {
    setHead(response);
    if (response.status != 204 && response.status != 304) {
        response_.setContentLength64(static_cast<Poco::Int64>(bodySizeOf(response)));
    }
    std::ostream& output = response_.send();
    if (request_.getMethod() != "HEAD") {
        forEachPiece(response, [&](std::string_view piece) { output << piece; });
    }
    output.flush();
}

/// A stream holds one of the server's threads, so half of those are kept for other requests.
void PocoExchange::send(const Stream& stream) {
    const OpenStream open(mount_.streams);
    response_.setKeepAlive(false);
    if (open.number() > request_.serverParams().getMaxThreads() / 2) {
        return send(busy("The server has no thread left for another display."));
    }
    setHead(stream.head);
    std::ostream& output = response_.send();
    try {
        while (output.flush() && request_.getMethod() != "HEAD" && !mount_.streamsEnded) {
            const std::optional<std::string> piece = stream.more();
            if (!piece) return;
            output << *piece << std::flush;
            std::this_thread::sleep_for(betweenPieces);
        }
    } catch (const std::exception& error) {
        log::warn(std::string("A stream was ended: ") + error.what());
    }
}

}  // namespace caviar::http
