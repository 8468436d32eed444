using System.IO.Compression;

namespace EmCluster.Formats;

/// <summary>The files in a zip archive, as observatories hand out their days. They are streamed, and never unpacked to disk.</summary>
internal static class ZipMembers
{
    public const int MostMembers = 10_000;

    public static bool IsZip(InputFile file) => file.ReadTop(4) is [(byte)'P', (byte)'K', 3, 4];

    /// <summary>Each is named ARCHIVE/MEMBER. Folders and the hidden files of macOS are left out.</summary>
    public static List<InputFile> Of(InputFile file) => Unpacking(file, () =>
    {
        using var archive = new ZipArchive(file.Open());
        if (archive.Entries.Any(entry => entry.FullName is "[Content_Types].xml" or "mimetype"))
        {
            throw new InputException(file.Name, "it is a workbook, not text", "Save the sheet as CSV");
        }

        if (archive.Entries.Count > MostMembers
            || archive.Entries.Sum(entry => (double)entry.Length) > LineReader.MostExpansion * file.Length + (1 << 20))
        {
            throw new InputException(
                file.Name,
                $"it holds more than {MostMembers:n0} files, or unpacks to more than {LineReader.MostExpansion} times its size",
                "If it is sound, unpack it first");
        }

        return archive.Entries.Index().Where(member => member.Item.Name is [not '.', ..]).Select(member => file with
        {
            Name = $"{file.Name}/{member.Item.FullName}",
            Length = member.Item.IsEncrypted
                ? throw new InputException(file.Name, "it is encrypted", "Unpack it first")
                : member.Item.Length,
            Open = () => Unpacking(file, () => new MemberStream(file, member.Index)),
        }).ToList();
    });

    private static T Unpacking<T>(InputFile file, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ArgumentOutOfRangeException)
        {
            throw Damaged(file, error);
        }
    }

    private static InputException Damaged(InputFile file, Exception? inner = null) =>
        new(file.Name, "its zip data are damaged, or packed in a way that is not read", "Fetch it again, or unpack it first", inner);

    /// <summary>Owns the archive, and checks the member's CRC-32 at its end, which the runtime does not.</summary>
    private sealed class MemberStream : Stream
    {
        private static readonly uint[] Remainders = [.. Enumerable.Range(0, 256).Select(value =>
            Enumerable.Range(0, 8).Aggregate((uint)value, (rest, _) => (rest >> 1) ^ ((rest & 1) * 0xEDB88320)))];

        private readonly InputFile file;
        private readonly ZipArchive archive;
        private readonly Stream member;
        private readonly uint expected;
        private uint checksum = uint.MaxValue;

        public MemberStream(InputFile file, int index)
        {
            this.file = file;
            archive = new(file.Open());
            expected = archive.Entries[index].Crc32;
            member = archive.Entries[index].Open();
        }

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count)
        {
            var read = Unpacking(file, () => member.Read(buffer, offset, count));
            foreach (var value in buffer.AsSpan(offset, read))
            {
                checksum = Remainders[(byte)(checksum ^ value)] ^ (checksum >> 8);
            }

            return read > 0 || count == 0 || ~checksum == expected ? read : throw Damaged(file);
        }

        public override void Flush()
        {
        }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                member.Dispose();
                archive.Dispose();
            }

            base.Dispose(disposing);
        }
    }
}
