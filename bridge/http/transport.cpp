#include "bridge/http/transport.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/socket.h>
#include <unistd.h>

#include <system_error>

namespace caviar::http {
namespace {

void require(int result, const std::filesystem::path& file, const std::string& fault) {
    if (result == 1) return;
    ERR_clear_error();
    const bool readable = ::access(file.c_str(), R_OK) == 0;
    throw std::runtime_error(file.string() + ": " +
                             (readable ? fault : std::generic_category().message(errno)) + '.');
}

Transport::Result plainResult(ssize_t bytes, Transport::Status waiting) {
    if (bytes > 0) return {Transport::Status::Done, static_cast<std::size_t>(bytes)};
    return {bytes < 0 && (errno == EAGAIN || errno == EINTR) ? waiting : Transport::Status::Ended};
}

}  // namespace

TlsContext::TlsContext(const std::filesystem::path& certificate, const std::filesystem::path& key)
    : context_(SSL_CTX_new(TLS_server_method()), SSL_CTX_free) {
    if (!context_) throw std::bad_alloc();
    SSL_CTX_set_min_proto_version(get(), TLS1_2_VERSION);
    SSL_CTX_set_options(get(), SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(get(), SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER |
                                SSL_MODE_RELEASE_BUFFERS);
    SSL_CTX_set_default_passwd_cb(get(),
                                  [](char*, int, int, void*) { return 0; });  // Never prompt.
    require(SSL_CTX_use_certificate_chain_file(get(), certificate.c_str()), certificate,
            "this is not a certificate in PEM form");
    const std::string fault =
        "this is not the certificate's key, in PEM form and without a passphrase";
    require(SSL_CTX_use_PrivateKey_file(get(), key.c_str(), SSL_FILETYPE_PEM), key, fault);
    require(SSL_CTX_check_private_key(get()), key, fault);
}

int TlsContext::daysLeft() const {
    int days = 0;
    int seconds = 0;
    ASN1_TIME_diff(&days, &seconds, nullptr, X509_get0_notAfter(SSL_CTX_get0_certificate(get())));
    return seconds < 0 ? days - 1 : days;
}

bool TlsContext::isFor(const std::string& host) const {
    X509* own = SSL_CTX_get0_certificate(get());
    return X509_check_host(own, host.c_str(), 0, 0, nullptr) == 1 ||
           X509_check_ip_asc(own, host.c_str(), 0) == 1;
}

Transport::Transport(Descriptor socket, const TlsContext* tls)
    : socket_(std::move(socket)), ssl_(tls != nullptr ? SSL_new(tls->get()) : nullptr, SSL_free) {
    if (tls == nullptr) return;
    if (!ssl_ || SSL_set_fd(ssl_.get(), descriptor()) != 1) throw std::bad_alloc();
    SSL_set_accept_state(ssl_.get());
}

Transport::Result Transport::read(std::span<char> buffer) {
    if (!ssl_) {
        return plainResult(::recv(descriptor(), buffer.data(), buffer.size(), 0),
                           Status::WantsRead);
    }
    std::size_t bytes = 0;
    const int returned = SSL_read_ex(ssl_.get(), buffer.data(), buffer.size(), &bytes);
    return resultOf(returned, bytes);
}

Transport::Result Transport::write(std::string_view bytes) {
    if (!ssl_) {
        return plainResult(::send(descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL),
                           Status::WantsWrite);
    }
    std::size_t written = 0;
    const int returned = SSL_write_ex(ssl_.get(), bytes.data(), bytes.size(), &written);
    return resultOf(returned, written);
}

/// OpenSSL's errors queue up in the thread, where they would be taken for the next connection's.
Transport::Result Transport::resultOf(int returned, std::size_t bytes) const {
    if (returned == 1) return {Status::Done, bytes};
    const int error = SSL_get_error(ssl_.get(), returned);
    ERR_clear_error();
    if (error == SSL_ERROR_WANT_READ) return {Status::WantsRead};
    return {error == SSL_ERROR_WANT_WRITE ? Status::WantsWrite : Status::Ended};
}

void Transport::finishWriting() {
    if (ssl_) {
        SSL_shutdown(ssl_.get());
        ERR_clear_error();
        ssl_.reset();  // What still comes is only thrown away.
    }
    ::shutdown(descriptor(), SHUT_WR);
}

bool Transport::hasBuffered() const {
    return ssl_ && SSL_pending(ssl_.get()) > 0;
}

}  // namespace caviar::http
