#pragma once

// Gives mapping::judge access to the database.

#include "bridge/site/transaction.h"
#include "mapping/booking/judge.h"

namespace caviar::service {

class SqlBookingStore final : public mapping::BookingStore {
public:
    /// Whether the site's rules would let the booking have the first resource in place of the
    /// second.
    using Allows = std::function<bool(const mapping::Resource&, const mapping::Resource&)>;

    explicit SqlBookingStore(Transaction& tx, Allows allows = {})
        : tx_(tx), allows_(std::move(allows)) {}

    const mapping::Venue& venue() const override { return tx_.config; }
    core::Site site() override { return tx_.site(); }
    bool attempt(const std::function<bool()>& change) override;
    bool allows(const mapping::Resource& other, const mapping::Resource& refused) const override {
        return !allows_ || allows_(other, refused);
    }
    bool isPlainlyTaken(const mapping::Resource& room, core::Interval span,
                        const core::Meeting& apartFrom) const override {
        return tx_.ledger.isRoomTaken(room.id, span, apartFrom.text());
    }
    core::Intervals barred(const mapping::Resource& resource, core::Interval span) const override;
    std::string ownerOf(const core::Meeting& booking) const override;
    std::optional<std::string> titleOf(const core::Meeting& booking) const override;

private:
    Transaction& tx_;
    Allows allows_;
};

Error errorOf(mapping::Reason reason);
mapping::Reason reasonOf(const Error& error);
Error refusal(core::Code code, std::string sentence);

}  // namespace caviar::service
