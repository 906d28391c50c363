#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace caviar::config {

/// Who has chosen a user's name.
enum class NamedBy : std::uint8_t { Administrator, Directory };

/// A login as it is stored and compared: a name in lower case and composed (NFC), so that MÜLLER is
/// müller on any keyboard. An address is lowered in ASCII alone, as everywhere.
std::string storedLogin(std::string_view typed);

/// Letters and digits of any script and _, with - . or an apostrophe after the first. A directory's
/// may also have the spaces and signs that are usual there. None has @ : or ~, which mark the
/// owners who cannot log in.
bool isValidUserName(std::string_view name, NamedBy namer = NamedBy::Administrator);

}  // namespace caviar::config
