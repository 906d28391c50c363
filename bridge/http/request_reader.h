#pragma once

#include <chrono>

#include "caldav/body.h"

namespace caviar::http {

using caldav::Request;
using caldav::Response;

/// Cuts HTTP/1.1 requests out of the bytes of a connection (RFC 9112).
///
/// A body is always read whole, so that a cut-off one is never taken for complete. A large
/// one is kept in a temporary file.
class RequestReader {
public:
    enum class State : std::uint8_t { NeedsMore, Complete, Bad };

    void append(std::string_view bytes) { buffer_ += bytes; }

    /// Starts from a head that another server has parsed, and checks it. Append only the body.
    void begin(Request head, std::size_t largestBody);

    /// Reads on. After Bad the connection must be closed, once `error` is sent.
    State advance(std::size_t largestBody);

    /// After Complete: the request, which leaves the reader ready for the next.
    Request take();
    /// Of the request whose head has been read.
    bool keepsAlive() const { return keepAlive_; }
    /// Whether the request that is being read is a HEAD, whose answer has no body even if it is
    /// Bad.
    bool isHead() const { return isHead_; }
    /// True once, when the client is waiting for "100 Continue".
    bool takeContinue();

    /// Whether part of a request has come.
    bool started() const { return stage_ != Stage::Head || !buffer_.empty(); }
    std::size_t bytesHeld() const { return buffer_.size() + body_.size(); }
    const Response& error() const { return error_; }
    /// What is missing, if the request were to end here.
    std::string shortfall() const;
    /// The answers to a request that ends here, and to one that has used up its time.
    Response cutOff() const;
    Response tooSlow(std::chrono::seconds allowed) const;

private:
    enum class Stage : std::uint8_t {
        Head,
        Body,
        ChunkSize,
        ChunkData,
        ChunkEnd,
        Trailers,
        Done,
        Failed
    };

    bool step(std::size_t largestBody);
    bool readHead(std::size_t largestBody);
    bool parseHead(std::string_view head);
    bool parseHeaders(std::string_view lines);
    bool refuseLine();
    bool readHost();
    bool readFraming(std::size_t largestBody);
    bool readData(Stage next);
    bool readChunkLine(std::size_t largestBody);
    bool refuse(int status, std::string why);
    bool refuseForLackOfRoom(const std::exception& error);
    bool refuseSize(std::size_t largestBody);
    std::string_view unread() const { return std::string_view(buffer_).substr(consumed_); }

    std::string buffer_;
    std::size_t consumed_ = 0;
    std::size_t searched_ = 0;
    Stage stage_ = Stage::Head;
    Request request_;
    caldav::BodyWriter body_{std::size_t{128} << 10U};
    std::size_t missing_ = 0;
    std::size_t trailers_ = 0;
    bool isHead_ = false;
    bool needsHost_ = false;
    bool keepAlive_ = false;
    bool expectsContinue_ = false;
    Response error_;
};

}  // namespace caviar::http
