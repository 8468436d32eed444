using System.Buffers.Binary;
using System.IO.Compression;
using OxyPlot;

namespace EmCluster.Reports.Plots;

/// <summary>Encodes an image with a palette as a compressed PNG; OxyPlot's encoder stores four bytes a pixel.</summary>
internal static class IndexedPng
{
    /// <summary>Rows run from the top. A pixel of 0 is clear, and n is the palette's colour n − 1.</summary>
    public static byte[] Encode(int width, byte[] pixels, IReadOnlyList<OxyColor> palette)
    {
        using var rows = new MemoryStream();
        using (var zip = new ZLibStream(rows, CompressionLevel.Optimal))
        {
            // Most rows repeat the one above, and the "up" filter turns those into zeros.
            var filtered = new byte[pixels.Length + pixels.Length / width];
            for (var (from, to) = (0, 0); from < pixels.Length; from += width, to += width + 1)
            {
                if (from > 0 && pixels.AsSpan(from, width).SequenceEqual(pixels.AsSpan(from - width, width)))
                {
                    filtered[to] = 2;
                }
                else
                {
                    Array.Copy(pixels, from, filtered, to + 1, width);
                }
            }

            zip.Write(filtered);
        }

        return
        [
            0x89, .. "PNG\r\n\u001A\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(width), .. BigEndian(pixels.Length / width), 8, 3, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, 0, 0, 0, .. palette.SelectMany(colour => new[] { colour.R, colour.G, colour.B })]),
            .. Chunk([.. "tRNS"u8, 0]),
            .. Chunk([.. "IDAT"u8, .. rows.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] nameAndData)
    {
        var crc = uint.MaxValue;
        foreach (var value in nameAndData)
        {
            crc ^= value;
            for (var bit = 0; bit < 8; bit++)
            {
                crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
            }
        }

        return [.. BigEndian(nameAndData.Length - 4), .. nameAndData, .. BigEndian((int)~crc)];
    }

    private static byte[] BigEndian(int value)
    {
        var bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
