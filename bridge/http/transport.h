#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>

#include "bridge/net/descriptor.h"

struct ssl_st;
struct ssl_ctx_st;

namespace caviar::http {

using net::Descriptor;

/// A certificate chain and its key, for TLS 1.2 and later.
class TlsContext {
public:
    /// Throws std::runtime_error, naming the file that is wrong.
    TlsContext(const std::filesystem::path& certificate, const std::filesystem::path& key);

    /// Of its certificate; negative if that has expired.
    int daysLeft() const;
    bool isFor(const std::string& host) const;

    ssl_ctx_st* get() const { return context_.get(); }

private:
    std::unique_ptr<ssl_ctx_st, void (*)(ssl_ctx_st*)> context_;
};

/// A connected socket, plain or with TLS, that never blocks.
class Transport {
public:
    enum class Status : std::uint8_t { Done, WantsRead, WantsWrite, Ended };

    struct Result {
        Status status = Status::Done;
        std::size_t bytes = 0;
    };

    /// `tls` is null for plain HTTP.
    Transport(Descriptor socket, const TlsContext* tls);

    Result read(std::span<char> buffer);
    Result write(std::string_view bytes);
    /// Tells the peer that nothing more will be written.
    void finishWriting();
    /// Whether there are bytes to read that the socket's readiness does not show.
    bool hasBuffered() const;
    bool isSecure() const { return ssl_ != nullptr; }
    int descriptor() const { return socket_.get(); }

private:
    Result resultOf(int returned, std::size_t bytes) const;

    Descriptor socket_;
    std::unique_ptr<ssl_st, void (*)(ssl_st*)> ssl_;
};

}  // namespace caviar::http
