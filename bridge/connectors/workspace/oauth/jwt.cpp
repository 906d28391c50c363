#include "bridge/connectors/workspace/oauth/jwt.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/rsa.h>

#include <algorithm>
#include <chrono>
#include <memory>

#include "bridge/net/web.h"

namespace caviar::workspace {
namespace {

template <class Type>
using Owned = std::unique_ptr<Type, void (*)(Type*)>;

/// OpenSSL keeps a thread's errors, and a later TLS call would take them for its own.
[[noreturn]] void failWith(const Pem& pem, const std::string& problem) {
    ERR_clear_error();
    throw net::Failure(pem.file + ' ' + problem);
}

/// RFC 7515, 2.
std::string base64Url(std::string_view bytes) {
    std::string text = net::base64(bytes);
    std::erase(text, '=');
    std::ranges::replace(text, '+', '-');
    std::ranges::replace(text, '/', '_');
    return text;
}

Owned<BIO> readerOf(const Pem& pem) {
    return {BIO_new_mem_buf(pem.text.data(), static_cast<int>(pem.text.size())), BIO_vfree};
}

/// Without this, OpenSSL would ask for one on the terminal.
int noPassword(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) {
    return -1;
}

Owned<EVP_PKEY> privateKeyIn(const Pem& pem) {
    Owned<EVP_PKEY> key(PEM_read_bio_PrivateKey(readerOf(pem).get(), nullptr, noPassword, nullptr),
                        EVP_PKEY_free);
    if (!key) failWith(pem, "has no private key in PEM, or has one with a password.");
    if (EVP_PKEY_get_base_id(key.get()) != EVP_PKEY_RSA) {
        failWith(pem, "has a key that is not RSA.");
    }
    return key;
}

std::string signatureOf(const std::string& text, bool usesPss, const Pem& pem) {
    const Owned<EVP_PKEY> key = privateKeyIn(pem);
    const Owned<EVP_MD_CTX> digest(EVP_MD_CTX_new(), EVP_MD_CTX_free);
    EVP_PKEY_CTX* options = nullptr;
    bool ok = EVP_DigestSignInit(digest.get(), &options, EVP_sha256(), nullptr, key.get()) == 1;
    if (ok && usesPss) {
        ok = EVP_PKEY_CTX_set_rsa_padding(options, RSA_PKCS1_PSS_PADDING) == 1 &&
             EVP_PKEY_CTX_set_rsa_pss_saltlen(options, RSA_PSS_SALTLEN_DIGEST) == 1;
    }
    auto size = static_cast<std::size_t>(EVP_PKEY_get_size(key.get()));
    std::string signature(size, '\0');
    ok = ok &&
         EVP_DigestSign(digest.get(), reinterpret_cast<unsigned char*>(signature.data()), &size,
                        reinterpret_cast<const unsigned char*>(text.data()), text.size()) == 1;
    if (!ok) failWith(pem, "has a key that cannot sign.");
    signature.resize(size);
    return signature;
}

}  // namespace

std::string signedToken(const Json& header, const Json& claims, const Pem& pem) {
    const std::string text = base64Url(header.toString()) + '.' + base64Url(claims.toString());
    return text + '.' + base64Url(signatureOf(text, header["alg"].text() == "PS256", pem));
}

std::string thumbprintOf(const Pem& pem) {
    const Owned<EVP_PKEY> key = privateKeyIn(pem);
    const Owned<BIO> reader = readerOf(pem);
    while (const Owned<X509> each{PEM_read_bio_X509(reader.get(), nullptr, noPassword, nullptr),
                                  X509_free}) {
        if (X509_check_private_key(each.get(), key.get()) != 1) continue;  // One of its issuers.
        ERR_clear_error();
        std::string hash(32, '\0');
        X509_digest(each.get(), EVP_sha256(), reinterpret_cast<unsigned char*>(hash.data()),
                    nullptr);
        return base64Url(hash);
    }
    failWith(pem, "has no certificate that belongs to its key.");
}

std::int64_t numericDateNow() {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::floor<std::chrono::seconds>(now).count();
}

}  // namespace caviar::workspace
