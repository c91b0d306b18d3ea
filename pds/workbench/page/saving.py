"""Save the ship file, and ask before a change made outside is replaced."""

from pds.workbench.editing.draft import ChangedOutsideError
from pds.workbench.page.elements import ask, tell, told
from pds.workbench.session import Session


async def save(session: Session) -> bool:
    """Returns whether the file is saved."""
    with told():
        try:
            kept = session.save()
        except ChangedOutsideError as error:
            message = f"{error} Saving replaces that change. The other program's version is kept beside the file."
            if not await ask("Overwrite the change made outside?", message, "Overwrite"):
                return False
            kept = session.save(overwrite=True)
        tell(f"Saved. The former version is {kept.name}." if kept else "Saved.")
        return True
    return False
