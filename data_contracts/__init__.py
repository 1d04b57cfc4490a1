"""One contract per dataset. Each drives validation, the Arrow schema and the data dictionary."""

from esot.data_contracts import advice, forecasts, recorded, study, turnout
from esot.data_contracts.contract import Column, Contract, ContractError

__all__ = ["CONTRACTS", "Column", "Contract", "ContractError"]

CONTRACTS: dict[str, Contract] = {
    contract.name: contract
    for module in (forecasts, study, advice, recorded, turnout)
    for contract in vars(module).values()
    if isinstance(contract, Contract)
}
