using System.Net;
using System.Net.Sockets;

namespace EmCluster.Testing;

internal static class FreePort
{
    private static int last = Random.Shared.Next(10_000);

    /// <summary>A loopback port below those that the system hands out, so that it stays free while its server restarts.</summary>
    public static int Next()
    {
        while (true)
        {
            var port = 20_000 + Interlocked.Increment(ref last) % 10_000;
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException error) when (error.SocketErrorCode == SocketError.AddressAlreadyInUse)
            {
                // Try the next.
            }
        }
    }
}
