"""The methods. By the time one runs, the gateway has enforced its scope, role and field rules."""

from collections.abc import Iterator

import grpc
from notes.v1 import notes_pb2 as pb
from notes.v1.notes_pb2_grpc import NotesServiceServicer

from .gateway import Caller, fail
from .store import Store, TitleTakenError


class Notes(NotesServiceServicer):
    def __init__(self, store: Store) -> None:
        self._store = store

    def CreateNote(
        self, request: pb.CreateNoteRequest, context: grpc.ServicerContext
    ) -> pb.CreateNoteResponse:
        try:
            note = self._store.create_note(Caller.of(context), request.title, request.body)
        except TitleTakenError:
            fail(context, grpc.StatusCode.ALREADY_EXISTS, "TITLE_TAKEN", "A note has this title.")
        return pb.CreateNoteResponse(note=note)

    def GetNote(
        self, request: pb.GetNoteRequest, context: grpc.ServicerContext
    ) -> pb.GetNoteResponse:
        note = self._store.get_note(Caller.of(context), request.id)
        if note is None:
            fail(context, grpc.StatusCode.NOT_FOUND, "NOTE_NOT_FOUND", "There is no such note.")
        return pb.GetNoteResponse(note=note)

    def StreamNotes(
        self, request: pb.StreamNotesRequest, context: grpc.ServicerContext
    ) -> Iterator[pb.StreamNotesResponse]:
        for note in self._store.stream_notes(Caller.of(context)):
            yield pb.StreamNotesResponse(note=note)
