"""What the screen calls procedures, their stages, their actions and their papers."""

from __future__ import annotations

from hudex_desktop import client as hudex
from hudex_desktop.i18n import N_, tr

KINDS = {
    "admission": N_("Admission"),
    "registration": N_("Trader's registration"),
    "deregistration": N_("Trader's deregistration"),
    "tests": N_("Declaration of tests"),
    "otc": N_("OTC trade"),
    "resignation": N_("Resignation"),
    "sanction": N_("Sanction"),
    "suspension": N_("Member's suspension"),
    "trading_suspension": N_("Suspension of trading"),
    "slow_down": N_("Call to slow down"),
    "liquidity": N_("Giving liquidity back"),
    "information": N_("Request about a position"),
    "indications": N_("Pricing committee"),
}
# What the form that opens each kind says.
EXPLAINED = {
    "admission": N_(
        "Tick the papers that you hand in now. HUDEX will ask for any that are missing. A class"
        " exam that the trader has passed on this exchange counts without a tick."
    ),
    "registration": N_(
        "For a trader who moves from another member, give the same name. A class exam that the"
        " trader has passed on this exchange counts without a tick."
    ),
    "deregistration": N_(
        "The trader can then no longer log in. A member without any trader is suspended."
    ),
    "tests": N_(
        "Declare the tests that you have run, and do so again before a material change. Once"
        " HUDEX accepts this, the algo id can be used."
    ),
    "otc": N_(
        "The trade is registered for clearing only if the counterparty confirms it before the"
        " close."
    ),
    "resignation": N_(
        "Close your positions before the notice runs out. Your orders are then cancelled. If no"
        " segment is left, your traders can no longer log in."
    ),
    "sanction": N_(
        "Sanctions escalate, and can be appealed. Everyone is told of a sanction on a member."
        " Restricted trading, suspension and termination cancel its orders."
    ),
    "suspension": N_(
        "Its orders there are cancelled, and everyone is told. The suspension ends when all its"
        " grounds are gone."
    ),
    "trading_suspension": N_(
        "The reasons are announced. The chief executive's decision runs out by itself, and only"
        " the Board's has no limit."
    ),
    "slow_down": N_("If the member does not slow down in time, you can suspend a login."),
    "liquidity": N_(
        "For a holder that is over a position limit. Leave the quantity empty for the excess."
    ),
    "information": N_("The member must give the position's size, its purpose and its owners."),
    "indications": N_(
        "Every market maker and members drawn at random are asked for indications until the close."
        " Click each contract that you ask about."
    ),
}
STAGES = {
    "review": N_("HUDEX is to decide"),
    "papers": N_("Papers are missing"),
    "starting": N_("Approved, yet to start"),
    "notice": N_("Notice is running"),
    "positions_left": N_("Positions are left"),
    "offered": N_("To be confirmed"),
    "suspended": N_("Suspended"),
    "expired": N_("Its period is over"),
    "fine": N_("Fine to pay"),
    "appeal": N_("Before the Board"),
    "technical": N_("Technical halt"),
    "chief_executive": N_("By the chief executive"),
    "board": N_("By the Board"),
    "asked": N_("Member is to answer"),
    "answered": N_("Answered"),
    "missed": N_("Deadline missed"),
    "locked": N_("Login suspended"),
    "approved": N_("Approved"),
    "rejected": N_("Rejected"),
    "withdrawn": N_("Withdrawn"),
    "lapsed": N_("Lapsed"),
    "imposed": N_("Imposed"),
    "annulled": N_("Annulled"),
    "terminated": N_("Membership ended"),
    "done": N_("Finished"),
}
ACTIONS = {
    "approve": N_("Approve"),
    "supply": N_("Hand in papers"),
    "ask_papers": N_("Ask for papers"),
    "confirm": N_("Confirm the trade"),
    "comply": N_("Answer the request"),
    "pay": N_("Pay the fine"),
    "uphold": N_("Uphold"),
    "annul": N_("Annul"),
    "suspend": N_("Suspend"),
    "lift": N_("Lift it"),
    "extend": N_("Extend"),
    "reject": N_("Reject"),
    "appeal": N_("Appeal"),
    "withdraw": N_("Withdraw the request"),
    "terminate": N_("Terminate"),
    "close_out": N_("Close the positions"),
    "close": N_("Close the matter"),
}
PAPERS = {
    "licence": N_("Licence"),
    "kyc": N_("KYC questionnaire"),
    "agreement": N_("Membership agreement"),
    "clearing": N_("Clearing contract"),
    "conformance": N_("Conformance test"),
    "algorithms": N_("Declaration on algorithms"),
    "lei": N_("LEI"),
    "fgsz": N_("Agreement with FGSZ"),
    "hupx": N_("HUPX membership"),
    "authorisation": N_("Trader's authorisation"),
    "clean_record": N_("Trader's clean record"),
    "exam": N_("Trader's exam"),
    "stress_test": N_("Stress test"),
    "recovery_test": N_("Recovery test"),
    "algo_test": N_("Test of each algorithm"),
}
GROUNDS = {
    "clearing": N_("The clearing house's request"),
    "no_trader": N_("It has no trader"),
    "fgsz": N_("Its agreement with FGSZ has ended"),
    "sanction": N_("Sanction"),
    "unstated": N_("The operator's decision"),
}
BREACHES = {
    "otr": N_("Order-to-trade ratio"),
    "positions": N_("Position limits"),
    "overload": N_("Overloading the system"),
    "reporting": N_("Reports and information"),
    "payment": N_("Late payment"),
    "tests": N_("Required tests"),
    "other": N_("Another breach"),
}
PENALTIES = {
    "warning": N_("Warning"),
    "fine": N_("Fine"),
    "restriction": N_("Restricted trading"),
    "suspension": N_("Suspension"),
    "termination": N_("Termination"),
    "deregistration": N_("Trader's deregistration"),
    "ban": N_("Trader's ban"),
}


def title(procedure: hudex.Procedure) -> str:
    return f"{procedure.number}. {tr(KINDS[procedure.kind])}"


def waits_for(procedure: hudex.Procedure, member: str) -> bool:
    """Whether it is this member's turn."""
    turns = {"member": procedure.member, "counterparty": procedure.details.counterparty}
    return turns.get(procedure.turn or "") == member
