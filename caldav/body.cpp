#include "caldav/body.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <openssl/evp.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace caviar::caldav {
namespace {

constexpr std::size_t pieceBytes = std::size_t{64} << 10U;

[[noreturn]] void failWithFile(int cause) {
    throw std::system_error(cause, std::generic_category(), "A temporary file cannot be used");
}

/// Not every file system has O_TMPFILE. Returns -1 if it fails.
int openUnnamedIn(const std::string& folder) {
    const int unnamed = ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_EXCL | O_CLOEXEC, 0600);
    if (unnamed >= 0) return unnamed;
    std::string path = folder + "/caviar-XXXXXX";
    const int named = ::mkostemp(path.data(), O_CLOEXEC);
    if (named >= 0) ::unlink(path.c_str());
    return named;
}

/// /var/tmp comes first because /tmp is often in memory. Memory is the last resort, for a container
/// in which no folder can be written.
int openTemporaryFile() {
    const char* chosen = ::secure_getenv("TMPDIR");
    for (const char* folder : {chosen, "/var/tmp", "/tmp"}) {
        const int descriptor = folder != nullptr && *folder != '\0' ? openUnnamedIn(folder) : -1;
        if (descriptor >= 0) return descriptor;
    }
    const int descriptor = ::memfd_create("caviar", MFD_CLOEXEC);
    if (descriptor < 0) failWithFile(errno);
    return descriptor;
}

}  // namespace

BodyFile::BodyFile() : descriptor_(openTemporaryFile()) {}

BodyFile::~BodyFile() {
    ::close(descriptor_);
}

void BodyFile::append(std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
        if (written < 0 && errno == EINTR) continue;
        if (written < 0) failWithFile(errno);
        size_ += static_cast<std::size_t>(written);
        bytes.remove_prefix(static_cast<std::size_t>(written));
    }
}

std::string BodyFile::pieceAt(std::size_t offset) const {
    std::string piece(std::min(pieceBytes, size_ - offset), '\0');
    const ssize_t count =
        ::pread(descriptor_, piece.data(), piece.size(), static_cast<off_t>(offset));
    if (count != std::ssize(piece)) failWithFile(count < 0 ? errno : EIO);
    return piece;
}

void BodyWriter::append(std::string_view bytes) {
    if (buffer_.size() + bytes.size() <= (file_ ? pieceBytes : mostInMemory_)) {
        buffer_ += bytes;
        return;
    }
    if (!file_) file_ = std::make_shared<BodyFile>();
    flush();
    file_->append(bytes);
}

void BodyWriter::flush() {
    file_->append(std::exchange(buffer_, {}));
}

std::size_t bodySizeOf(const Response& response) {
    return response.body.size() + (response.file ? response.file->size() : 0);
}

void forEachPiece(const Response& response, const std::function<void(std::string_view)>& visit) {
    if (!response.body.empty()) visit(response.body);
    for (std::size_t offset = 0; response.file && offset < response.file->size();) {
        const std::string piece = response.file->pieceAt(offset);
        offset += piece.size();
        visit(piece);
    }
}

std::string hashOfBody(const Response& response) {
    const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> hash(EVP_MD_CTX_new(),
                                                                  EVP_MD_CTX_free);
    if (!hash || EVP_DigestInit(hash.get(), EVP_sha256()) != 1) throw std::bad_alloc();
    forEachPiece(response, [&](std::string_view piece) {
        EVP_DigestUpdate(hash.get(), piece.data(), piece.size());
    });
    std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
    EVP_DigestFinal(hash.get(), digest.data(), nullptr);
    return fmt::format("{:02x}", fmt::join(digest.begin(), digest.begin() + 16, ""));
}

void moveToFileIfLarge(Response& response) {
    if (response.file || response.body.size() <= largestInMemory) return;
    auto file = std::make_shared<BodyFile>();
    file->append(std::exchange(response.body, {}));
    response.file = std::move(file);
}

}  // namespace caviar::caldav
