#pragma once

#include "core/names.h"
#include "core/parts/pool.h"

namespace caviar::core {

/// Who is a known visitor on which date. Law 9, in Site, ties the other subsystems to it.
class Register : public Pool<Date, Visitor> {
public:
    explicit Register(Ledger& ledger) : Pool(ledger, Part::Register) {}
};

}  // namespace caviar::core
