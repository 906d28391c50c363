#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

struct ssl_st;
struct ssl_ctx_st;

namespace caviar::http {

/// A file descriptor that closes itself.
class Descriptor {
public:
    /// Throws std::system_error, naming `call`, if the number is that of a failed call.
    Descriptor(int number, const char* call);
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&&) = delete;
    ~Descriptor();

    int get() const { return number_; }

private:
    int number_;
};

/// A certificate chain and its key, for TLS 1.2 and later.
class TlsContext {
public:
    /// Throws std::runtime_error, naming the file that is wrong.
    TlsContext(const std::filesystem::path& certificate, const std::filesystem::path& key);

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
