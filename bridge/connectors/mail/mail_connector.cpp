#include "bridge/connectors/mail/mail_connector.h"

#include "bridge/connectors/mail/imap.h"
#include "bridge/connectors/mail/mail_sender.h"

namespace caviar::mail {
namespace {

class MailboxConnector : public service::Connector {
public:
    explicit MailboxConnector(const service::ConnectorContext& context)
        : pause_(context.config.settings().mail.value().pollSeconds),
          mailbox_(context.store, context.config, context.stop) {}

    service::Schedule schedule() const override {
        return {pause_, "The mailbox was not read", "mailbox"};
    }
    void poll(service::Session& /*session*/) override { mailbox_.poll(); }

private:
    std::chrono::seconds pause_;
    Mailbox mailbox_;
};

class MailNotifier : public service::Notifier {
public:
    explicit MailNotifier(const service::ConnectorContext& context)
        : sender_(context.store, context.config,
                  {.time = std::chrono::seconds(60), .stop = context.stop}) {}

    /// MailSender holds the duty itself, since commands send mail too.
    service::Schedule schedule() const override {
        return {std::chrono::milliseconds(250), "Mail was not sent"};
    }

    void hasten(service::Session& session) override {
        session.writeUnguarded(
            [](service::Transaction& tx) { store::MailQueue(tx.database).hasten(false); });
    }
    void send(service::Session& /*session*/) override { sender_.makeRound(); }

private:
    MailSender sender_;
};

}  // namespace

service::Connectors mailboxConnectors(const service::ConnectorContext& context) {
    const std::optional<config::Mail>& settings = context.config.settings().mail;
    service::Connectors connectors;
    if (settings && settings->imap) {
        connectors.push_back(std::make_unique<MailboxConnector>(context));
    }
    return connectors;
}

service::Notifiers mailNotifiers(const service::ConnectorContext& context) {
    service::Notifiers notifiers;
    if (context.config.settings().mail) {
        notifiers.push_back(std::make_unique<MailNotifier>(context));
    }
    return notifiers;
}

}  // namespace caviar::mail
