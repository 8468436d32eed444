using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace EmCluster.Formats;

/// <summary>
/// Writes numbers to ten significant digits, less any trailing zeros, several times faster than the runtime does. The digits are
/// correctly rounded but for near ties. From 0.0001 up a number is plain, as 0.5 or 4000, and keeps at least three decimals.
/// </summary>
internal static class NumberText
{
    /// <summary>The bytes that <see cref="Write"/> may touch.</summary>
    public const int Room = 32;

    private const int Widest = 290;
    private const ulong Zeros = 0x3030303030303030;

    private static readonly double[] PowersOfTen = [.. Enumerable.Range(-Widest, 2 * Widest + 1).Select(n => Math.Pow(10, n))];

    /// <summary>Writes the number, or nothing if it is not finite, and returns the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> text)
    {
        var size = Math.Abs(value);
        if (size == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }

        if (size is not (> 1e-270 and < 1e7))
        {
            return double.IsFinite(value) ? WriteRare(value, text) : 0;
        }

        text[0] = (byte)'-';
        var sign = (int)(BitConverter.DoubleToUInt64Bits(value) >> 63);
        var (digits, exponent) = Round(size);
        var number = text[sign..];
        return sign + (exponent < -4 ? Scientific(digits, exponent, number) : Plain(digits, exponent, number));
    }

    /// <summary>The ten leading digits, and the power of ten of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Exponent) Round(double size)
    {
        // 78913 / 2^18 is log10(2); the guess is right or one short.
        var powers = PowersOfTen;
        var exponent = (((int)(BitConverter.DoubleToUInt64Bits(size) >> 52) - 1023) * 78913) >> 18;
        exponent += size * powers[Widest + 9 - exponent] >= 9_999_999_999.5 ? 1 : 0;
        return ((ulong)double.ConvertToIntegerNative<long>(size * powers[Widest + 9 - exponent] + 0.5), exponent);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Scientific(ulong digits, int exponent, Span<byte> text)
    {
        var count = Spell(digits, text, first: 0, second: 2);
        text[1] = (byte)'.';
        var (end, power) = (count == 1 ? 1 : count + 1, (uint)-exponent);
        (text[end], text[end + 1]) = ((byte)'e', (byte)'-');
        if (power >= 100)
        {
            text[2 + end++] = (byte)('0' + power / 100);
            power %= 100;
        }

        (text[end + 2], text[end + 3]) = ((byte)('0' + power / 10), (byte)('0' + power % 10));
        return end + 4;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Plain(ulong digits, int exponent, Span<byte> text)
    {
        if (exponent < 0)
        {
            "0.000000"u8.CopyTo(text);
            return 1 - exponent + Spell(digits, text, first: 1 - exponent, second: 2 - exponent);
        }

        var (count, whole) = (Spell(digits, text, first: 1, second: 2), exponent + 1);
        for (var i = 0; i < whole; i++)
        {
            text[i] = text[i + 1];
        }

        text[whole] = (byte)'.';
        return count > whole ? count + 1 : whole;
    }

    /// <summary>Writes the first digit at one place and the other nine from another; returns how many precede the trailing zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Spell(ulong digits, Span<byte> text, int first, int second)
    {
        // The last eight are split into halves, pairs and digits side by side in one word, dividing by multiplication.
        var (head, tail) = ((uint)(digits / 100_000_000), (uint)(digits % 100_000_000));
        var fours = tail / 10_000 | (ulong)(tail % 10_000) << 32;
        var hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
        var pairs = hundreds | (fours - 100 * hundreds) << 16;
        var tens = (pairs * 103 >> 10) & 0x000F000F000F000F;
        var eight = tens | (pairs - 10 * tens) << 8;
        (text[first], text[second]) = ((byte)('0' + head / 10), (byte)('0' + head % 10));
        BinaryPrimitives.WriteUInt64LittleEndian(text[(second + 1)..], eight + Zeros);
        return eight != 0 ? 10 - BitOperations.LeadingZeroCount(eight) / 8 : head % 10 != 0 ? 2 : 1;
    }

    private static int WriteRare(double value, Span<byte> text)
    {
        // Map coordinates with a zone prefix need more than ten digits for their millimetres.
        var format = Math.Abs(value) is >= 1e7 and < 1e12 ? "0.###" : "g10";
        return value.TryFormat(text, out var length, format, CultureInfo.InvariantCulture) ? length : 0;
    }
}
